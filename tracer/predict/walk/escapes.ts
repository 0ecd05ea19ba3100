/** What code that is not followed may do with the values that it gets. */
import * as ts from 'typescript';
import { containsNode, isAssignment, isStep, unwrap } from '../../syntax/nodes.ts';
import { giveUp } from '../record/log.ts';
import {
  ABSENT,
  ANYTHING,
  Fn,
  isNullish,
  isPrivate,
  Obj,
  Unknown,
  UNKNOWN_LIST,
  type Value,
} from '../values.ts';
import { either, perhaps } from './branches.ts';
import { call } from './calls.ts';
import { BUDGET, type Walk } from './walk.ts';

/** Far enough for `{ owner: this }`, and for a child that knows its parent. */
const MAX_DEPTH = 2;
const MAX_MEMBERS = 64;

/** From now on, a member that holds nothing may have been set. */
export function open({ heap }: Walk, object: Obj, by: 'code' | 'data'): void {
  if (object.isFrozen || object.isBuiltin) return;
  if (object.open.value !== 'data') heap.write(object.open, by);
  if (object.collection) heap.write(object.collection.list, new Unknown());
  for (const [key, slot] of object.slots)
    if (isNullish(slot.value) && !isPrivate(key)) heap.write(slot, either(slot.value, ANYTHING));
}

const assignedNames = new WeakMap<ts.Node, Set<string>>();

/** A function that is not followed may have assigned to the variables around it. */
export function forgetVariables({ heap }: Walk, { source }: Fn): void {
  if (!source) return;
  let names = assignedNames.get(source.node);
  if (!names) {
    assignedNames.set(source.node, (names = new Set()));
    containsNode(source.node, (node) => {
      const target = isAssignment(node) ? node.left : isStep(node) ? node.operand : undefined;
      const name = target && unwrap(target);
      if (name && ts.isIdentifier(name)) names!.add(name.text);
    });
  }
  for (const name of names) {
    const cell = source.scope.find(name);
    if (cell && cell.value !== ABSENT && !(cell.value instanceof Fn))
      heap.write(cell, new Unknown());
  }
}

function mayBeCalled(walk: Walk, fn: Fn, self: Value): void {
  const node = fn.source?.node;
  if (node ? walk.calls.includes(node) : !fn.isBound) return;
  if (!walk.building || walk.fuel <= 0 || walk.silent > 1) return forgetVariables(walk, fn);
  walk.within(BUDGET.aside, () =>
    perhaps(walk, () => call(walk, fn, self, UNKNOWN_LIST, undefined)),
  );
}

/** With a `cause`, the values go to code that runs now; without, they are only stored. */
export function handOver(walk: Walk, values: readonly unknown[], cause?: () => string): void {
  const seen = new Set<unknown>();
  const self = values.find((value): value is Obj => value instanceof Obj && !!value.building);
  const visit = (value: unknown, depth: number): void => {
    if (typeof value !== 'object' || seen.has(value)) return;
    seen.add(value);
    if (value instanceof Unknown && value.merged) {
      visit(value.merged.onPath, depth);
      visit(value.merged.other, depth);
    }
    if (!(value instanceof Obj) || walk.isOld(value)) return;
    if (value instanceof Fn && !value.building) {
      // `applyMixins(Widget, [Resizable])`
      const prototype = value.own('prototype');
      if (prototype instanceof Obj && depth === 0)
        for (const each of [value, prototype]) open(walk, each, 'code');
      if (cause && !value.instances) mayBeCalled(walk, value, self ?? new Unknown());
      return;
    }
    if (value.building) {
      const text = cause?.();
      if (text) giveUp(walk, value.building, text);
    } else if (depth < MAX_DEPTH && value.slots.size <= MAX_MEMBERS) {
      for (const item of value.list.items.slice(0, MAX_MEMBERS)) visit(item, depth + 1);
      for (const slot of value.slots.values()) visit(slot.value, depth + 1);
    }
    open(walk, value, 'code');
  };
  for (const value of values) visit(value, 0);
}

/** Whether `wanted` can be reached from a value through members and items. */
export function reaches(root: unknown, wanted: Obj, depth: number = 4): boolean {
  if (root === wanted) return true;
  if (!(root instanceof Obj) || depth === 0) return false;
  const contents = [...root.list.items, ...[...root.slots.values()].map(({ value }) => value)];
  return contents.slice(-MAX_MEMBERS).some((each) => reaches(each, wanted, depth - 1));
}
