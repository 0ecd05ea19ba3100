/** The facts of a step that only later steps tell. */
import * as ts from 'typescript';
import { isMember, nameOfMember, outermost } from '../../syntax/nodes.ts';
import type { DefineStep, ReadStep, Site, WriteStep } from '../../trace/format.ts';
import { appendTo } from '../../trace/lists.ts';
import { givesTheSame } from '../../trace/operand.ts';
import { ABSENT, Accessor, ANYTHING, type Key, Obj, Unknown } from '../values.ts';
import type { Building, Entry } from './log.ts';
import { isArgument, isContainer, onPath } from './steps.ts';

/** Marks each member's last store if, on some path, the member ends up with another value. */
export function markChanged(entries: Entry[]): void {
  const seen = new Map<Building, Set<Key>>();
  for (const { op, subject, key, value, facts, isAssumed } of entries.toReversed()) {
    if (op !== 'write' && op !== 'define') continue;
    const keys = seen.get(subject!) ?? seen.set(subject!, new Set()).get(subject!)!;
    if (keys.has(key!)) continue;
    keys.add(key!);
    let now: unknown = subject!.object.own(key!);
    while (
      now !== value &&
      now instanceof Unknown &&
      now.merged &&
      (isAssumed || now.merged.other === ANYTHING)
    )
      now = now.merged.onPath;
    facts.changed = now !== ABSENT && !(now instanceof Accessor) && !Object.is(now, value);
  }
}

/** `this.look.size` is the same after `this.look = { ...this.look, scale: 2 }`. */
function keepsKey({ node, value: old }: Entry, value: unknown): boolean | undefined {
  const { parent } = outermost(node!);
  const key =
    isMember(parent) && !ts.isCallExpression(parent.parent) ? nameOfMember(parent) : undefined;
  if (key === undefined || !isContainer(old) || !isContainer(value) || old.own(key) === ABSENT)
    return undefined;
  return Object.is(old.own(key), onPath(value.own(key)));
}

/** Works out what a member's next value would have meant to those who read it before. */
export class EarlierReads {
  readonly #reads = new Map<Obj, Map<Key, [Entry, ReadStep, Site][]>>();

  add(entry: Entry, step: ReadStep, site: Site): void {
    const { object } = entry.subject!;
    if (!this.#reads.has(object)) this.#reads.set(object, new Map());
    appendTo(this.#reads.get(object)!, entry.key!, [entry, step, site]);
  }

  compare({ subject, key, value, isEmpty }: Entry, store: WriteStep | DefineStep): void {
    const byKey = this.#reads.get(subject!.object);
    const reads = byKey?.get(key!);
    if (!reads || value === undefined) return;
    byKey!.delete(key!);
    for (const [entry, step, site] of reads) {
      if (entry.value instanceof Unknown || value instanceof Unknown) continue;
      const isSame = givesTheSame(site, entry.value, value) ?? keepsKey(entry, value);
      if (isSame !== undefined) step.sameLater = isSame;
    }
    if (store.op === 'write' && store.replaced !== undefined && !store.untraced) return;
    if (isEmpty) store.empty = true;
    if (value instanceof Unknown ? value.isGiven : isArgument(subject!.args, key!, value))
      store.given = true;
  }
}
