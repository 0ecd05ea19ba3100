/** What is logged when a member of an object under construction is read or stored. */
import * as ts from 'typescript';
import { isSuperCall } from '../../syntax/nodes.ts';
import { literalText } from '../../syntax/use.ts';
import type { MemberState, SiteKind } from '../../trace/format.ts';
import {
  ABSENT,
  Accessor,
  type At,
  Fn,
  isNullish,
  type Key,
  type List,
  nameOfKey,
  Obj,
  type Slot,
  truthOf,
  Unknown,
  type Value,
} from '../values.ts';
import { writtenConstructor } from '../walk/construct.ts';
import { declarationOf } from '../walk/declared.ts';
import type { Found } from '../walk/members.ts';
import type { Walk } from '../walk/walk.ts';
import { type Building, currentLane, type Entry, log } from './log.ts';
import { preview } from './preview.ts';

export const isTraced = (at: At | undefined): at is At => !!at && at.scope.module.source.isTraced;

/** What the recorded path left in a member that another left different. */
export function onPath(content: unknown): unknown {
  while (content instanceof Unknown && content.merged) content = content.merged.onPath;
  return content;
}

function stateOf(content: unknown, isOwn: boolean): MemberState {
  if (content === ABSENT) return 'absent';
  if (content instanceof Accessor) return 'accessor';
  return content === undefined ? 'undefined' : isOwn ? 'set' : 'inherited';
}

export const isContainer = (value: unknown): value is Obj =>
  value instanceof Obj &&
  !(value instanceof Fn) &&
  (!!value.collection || !value.parent || value.parent.proto.value === null);

/** What a step says of a value besides its preview. */
function valueFacts(value: unknown): Entry['facts'] {
  const type = value instanceof Fn ? 'function' : isContainer(value) ? 'container' : 'instance';
  return {
    value: preview(value),
    null: value === null,
    falsy: value !== undefined && !(value instanceof Accessor) && truthOf(value as Value) === false,
    type: value instanceof Obj ? type : undefined,
  };
}

export function logRead(walk: Walk, subject: Building, key: Key, found: Found, at: At): void {
  const storage = found.content instanceof Accessor && found.content.storage;
  const uninstalled = !!storage && subject.object.own(storage) === ABSENT;
  const content = uninstalled ? ABSENT : found.content;
  const state = stateOf(content, !found.holder || found.holder === subject.object);
  const facts = state === 'set' || state === 'inherited' ? valueFacts(content) : {};
  const entry = log(
    walk,
    'read',
    'read',
    at.node,
    subject,
    Object.assign(facts, { member: nameOfKey(key), state, uninstalled }),
  );
  entry.key = key;
  entry.value = content === ABSENT ? undefined : content;
  entry.isAssumed ||= found.isAssumed || (content instanceof Unknown && !content.isGiven);
  if (content !== ABSENT && !isNullish(content)) return;
  const declared = declarationOf(subject, key);
  entry.isEarly = declared === 'promised' || declared === 'assigned';
}

function areAlike(first: unknown, second: unknown, depth: number = 2): boolean {
  if (Object.is(first, second)) return true;
  if (!(first instanceof Obj && second instanceof Obj) || depth < 0) return false;
  if (first instanceof Fn || first.parent !== second.parent || !first.parent?.isBuiltin)
    return false;
  const contentsOf = (object: Obj): unknown[] => [
    ...(object.collection ? object.list.items : []),
    ...[...object.slots].flatMap(([key, { value }]) => (value === ABSENT ? [] : [key, value])),
  ];
  const [ours, theirs] = [contentsOf(first), contentsOf(second)];
  return (
    ours.length === theirs.length && ours.every((each, at) => areAlike(each, theirs[at], depth - 1))
  );
}

function logStore(
  walk: Walk,
  op: 'write' | 'define',
  [kind, node]: [SiteKind, ts.Node],
  subject: Building,
  key: Key,
  value: Value | Accessor,
  content: Slot['value'],
): Entry {
  const old = onPath(content);
  const replaces =
    old !== ABSENT &&
    old !== undefined &&
    !(old instanceof Accessor) &&
    !Object.is(content, value) &&
    !Object.is(old, onPath(value));
  const facts = valueFacts(value);
  facts.member = nameOfKey(key);
  facts.undefined = value === undefined;
  facts.replaced = replaces ? preview(old) : undefined;
  facts.alike = replaces && areAlike(old, value);
  const entry = log(walk, op, kind, node, subject, facts);
  entry.key = key;
  entry.value = value;
  entry.isEmpty =
    isContainer(value) &&
    value.slots.size === 0 &&
    (!value.collection || (value.list.items.length === 0 && !value.list.more));
  // The caller can pass any value, but what unread code gives may well be the same one.
  const mayBeSame = (each: unknown): boolean =>
    each instanceof Unknown && (!each.isGiven || each.merged !== undefined);
  entry.isAssumed ||= replaces && (mayBeSame(content) || mayBeSame(value));
  // `type = 'html'` may be just what every caller passes, but no caller's value is meant to be lost to a bare field.
  entry.isAssumed ||= replaces && content instanceof Unknown && value !== undefined;
  return entry;
}

function laneOf({ chain }: Building, prototype: Obj | undefined): number | undefined {
  const lane = chain.findLastIndex((link) => link.own('prototype') === prototype);
  return lane < 0 ? undefined : lane;
}

/** The site at which the work of untraced code is noticed. */
function lastCallSite({ lastCall }: Walk): [SiteKind, ts.Node] | undefined {
  const node = lastCall?.node;
  return node && [isSuperCall(node) || ts.isClassLike(node) ? 'super' : 'escape', node];
}

/** `found` is what the write lands on. `defines`: it goes past any setter. */
export function logWrite(
  walk: Walk,
  subject: Building,
  key: Key,
  value: Value | Accessor,
  found: Found,
  at: At | undefined,
  defines: boolean = false,
): void {
  const traced = isTraced(at);
  const toAccessor = found.content instanceof Accessor;
  const site: [SiteKind, ts.Node] | undefined = traced ? ['write', at.node] : lastCallSite(walk);
  const overUntraced = subject.untraced.delete(key);
  if (!traced) subject.untraced.add(key);
  if (!site || (!traced && toAccessor && !defines)) return;
  // `this.passes.push(…)` has filled the prototype's list, and `this.passes = []` hides that.
  const isRead = (entry: Entry): boolean =>
    entry.op === 'read' && entry.key === key && entry.subject === subject;
  const landsOnIt =
    traced && found.holder && (found.holder === subject.object || walk.log.some(isRead));
  const old = landsOnIt ? found.content : ABSENT;
  const { facts } = logStore(walk, 'write', site, subject, key, value, old);
  facts.untraced = !traced;
  if (facts.replaced !== undefined && isConstant(at)) {
    facts.replacedUntraced = overUntraced;
    facts.replacedArgument = isArgument(subject.args.slice(0, 1), key, old);
  }
  facts.accessor = value instanceof Accessor || (toAccessor && !defines);
  const lane = laneOf(subject, found.holder);
  // `Error` gives the object its own `message`, which hides a subclass's getter.
  if (defines && toAccessor && site[0] === 'super' && !(value instanceof Accessor))
    if (lane !== undefined && subject.chain[lane]!.source?.scope.module.source.isTraced)
      Object.assign(facts, { shadows: true, accessorLane: lane });
}

/** `this.timers = {}`, as a statement of the constructor. */
function isConstant(at: At | undefined): boolean {
  const assignment = at?.node.parent;
  if (
    !assignment ||
    !ts.isBinaryExpression(assignment) ||
    literalText(assignment.right) === undefined
  )
    return false;
  return assignment.parent.parent === writtenConstructor(at.scope.frame.fn)?.body;
}

export function isArgument(args: List[], key: Key, value: unknown): boolean {
  if (value instanceof Unknown) return value.isGiven && !value.merged;
  const isDistinctive = value instanceof Obj || (!!value && ![true, 1, -1].includes(value as 1));
  return args.some(({ items }) =>
    items.some(
      (item) =>
        (isDistinctive && item === value) ||
        (item instanceof Obj && item.own(key) === value) ||
        (value instanceof Obj &&
          isContainer(item) &&
          [...item.slots.values()].some((slot) => slot.value === value)),
    ),
  );
}

/** A field or a parameter property takes effect. */
export function logDefine(
  walk: Walk,
  subject: Building,
  key: Key,
  value: Value,
  { content, holder, isAssumed }: Found,
  node: ts.Node,
  defines: boolean,
): void {
  const kind = ts.isParameter(node) ? 'parameter-property' : 'field';
  const isOwn = holder === subject.object;
  const entry = logStore(walk, 'define', [kind, node], subject, key, value, content);
  const { facts } = entry;
  entry.isAssumed ||= isAssumed;
  facts.lane = currentLane(subject);
  facts.replacedFunction = facts.replaced !== undefined && onPath(content) instanceof Fn;
  facts.before = stateOf(onPath(content), isOwn);
  if (content instanceof Accessor && defines) {
    facts.shadows = true;
    facts.getterOnly = !isOwn && content.set === undefined;
    facts.accessorLane = laneOf(subject, holder);
  } else if (facts.replaced !== undefined && !isOwn) facts.inheritedLane = laneOf(subject, holder);
  else if (facts.replaced !== undefined) {
    facts.replacedUntraced = subject.untraced.has(key);
    facts.replacedArgument = isArgument(subject.args, key, content);
  }
  subject.untraced.delete(key);
}

export function logPrototype(walk: Walk, subject: Building, prototype: Value): void {
  const site = lastCallSite(walk);
  if (!site || subject.isStatic || !(prototype instanceof Obj)) return;
  if (prototype !== subject.object.parent)
    log(walk, 'prototype', ...site, subject, { lane: laneOf(subject, prototype) });
}

export function logScan(walk: Walk, object: Value, how: string, at: At | undefined): void {
  if (object instanceof Obj && object.building && isTraced(at))
    log(walk, 'scan', 'scan', at.node, object.building, { how });
}
