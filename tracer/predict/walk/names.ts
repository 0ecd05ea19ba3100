/** Variables and `this`, and the faults of using them too early. */
import * as ts from 'typescript';
import { outermost } from '../../syntax/nodes.ts';
import { needsWhole } from '../../syntax/sites/name.ts';
import { useOf } from '../../syntax/use.ts';
import type { Fault } from '../../trace/format.ts';
import { log } from '../record/log.ts';
import { isTraced } from '../record/steps.ts';
import { ABSENT, type At, type Cell, Fn, Obj, Unknown, type Value } from '../values.ts';
import { failure } from './exits.ts';
import { get, lookUp, set } from './members.ts';
import { type Scope, Variable } from './scope.ts';
import type { Walk } from './walk.ts';

function logFault(walk: Walk, kind: 'this' | 'class-use', at: At, found: Fault['found']): void {
  const time = kind === 'class-use' ? walk.loader.tick() : undefined;
  const entry = log(walk, 'fault', kind, at.node, undefined, { found, time });
  entry.calls = [...walk.calls];
  entry.isAssumed ||= kind === 'class-use' && walk.isOrderAssumed;
}

export function readCell(walk: Walk, cell: Cell, at: At | undefined): Value {
  const { value } = cell;
  const variable = cell instanceof Variable ? cell : undefined;
  if (variable?.link) return readCell(walk, variable.link(walk), at);
  // `let app;` at the top level is there to be set before anything is constructed.
  if (value !== ABSENT)
    return !value && walk.isOld(cell) && !variable?.isConstant ? new Unknown() : (value as Value);
  if (!variable || !isTraced(at) || walk.isOld(cell)) return new Unknown();
  logFault(walk, 'class-use', at, variable.isLenient ? 'undefined' : 'uninitialized');
  // Loading goes on, so that one mistake does not hide the others.
  if (!walk.building || walk.building.isStatic || variable.isLenient) return new Unknown();
  const name = ts.isIdentifier(at.node) ? at.node.text : 'it';
  throw failure('ReferenceError', `Cannot access '${name}' before initialization`);
}

const isEmpty = (value: unknown): boolean =>
  value instanceof Obj && !(value instanceof Fn) && !value.exported && value.slots.size === 0;

/** A variable that `require` filled in a cycle holds the exports as they were then. */
function isMissingFromCycle(walk: Walk, value: Value, at: At): boolean {
  const { node, scope } = at;
  const binding = scope.module.source.bindings.resolve(node);
  if (!binding?.from || !isTraced(at)) return false;
  const { parent } = node;
  const access = binding.kind === 'required' && ts.isPropertyAccessExpression(parent) && parent;
  const isWritten = (member: ts.Node): boolean =>
    (outermost(member).parent as Partial<ts.BinaryExpression>).left === member &&
    (member.parent as ts.BinaryExpression).operatorToken.kind === ts.SyntaxKind.EqualsToken;
  let found: Fault['found'] | undefined;
  if (value === undefined) found = 'undefined';
  else if (!(value instanceof Obj) || value.exported || value.open.value) return false;
  else if (!access)
    found = isEmpty(value) && needsWhole(node, useOf(node), binding) ? 'empty' : undefined;
  else if (!isWritten(access)) {
    const { content } = lookUp(value, access.name.text);
    if (content === ABSENT || content === undefined) found = isEmpty(value) ? 'empty' : 'undefined';
  }
  if (found) logFault(walk, 'class-use', at, found);
  return found !== undefined;
}

export function readName(walk: Walk, node: ts.Identifier, scope: Scope): Value {
  const cell = scope.find(node.text);
  if (!cell) return node.text === 'undefined' ? undefined : get(walk, walk.realm.global, node.text);
  const at = { node, scope };
  if (cell instanceof Variable && cell.isFromCycle)
    if (isMissingFromCycle(walk, cell.value as Value, at)) return new Unknown();
  return readCell(walk, cell, at);
}

export function writeName(walk: Walk, name: string, value: Value, scope: Scope): void {
  const cell = scope.find(name);
  if (cell) walk.heap.write(cell, value);
  else set(walk, walk.realm.global, name, value);
}

export function readThis(walk: Walk, node: ts.Node, scope: Scope): Value {
  const { value } = scope.frame.self;
  if (value !== ABSENT) return value as Value;
  if (scope.module.source.isTraced) logFault(walk, 'this', { node, scope }, 'uninitialized');
  throw failure(
    'ReferenceError',
    "Must call super constructor in derived class before accessing 'this' or returning from derived constructor",
  );
}
