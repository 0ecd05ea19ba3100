/** Leaves out constructions that only repeat others, such as the hundredth `new Vector()` of a table. */
import type { Fn } from '../values.ts';
import type { Building, Entry } from './log.ts';

/** How many plain constructions of one class are kept in a walk, or at all top levels together. */
const REPEATS = 2;

function isNotable({ op, facts, isEarly }: Entry): boolean {
  if (op === 'end') return facts.outcome !== 'returned' || facts.lacks !== undefined;
  if (op === 'read') return !!isEarly || facts.state === 'absent';
  return op === 'fault' || op === 'prototype' || !!facts.shadows || facts.replaced !== undefined;
}

/** `seen` has, for each class, the places of the notable steps in its constructions so far. */
export function withoutRepeats(log: Entry[], seen: Map<Fn, Map<string, number>>): Entry[] {
  const kept: Entry[] = [];
  const open: { building: Building; start: number; places: string; isNeeded: boolean }[] = [];
  for (const entry of log) {
    const { op, subject, node, isAssumed } = entry;
    if (op === 'begin')
      open.push({ building: subject!, start: kept.length, places: '', isNeeded: false });
    kept.push(entry);
    const current = open.at(-1);
    if (!current) continue;
    if (isNotable(entry)) current.places += ` ${node?.pos} ${isAssumed}`;
    // A step on an object further out belongs to that object's story.
    for (let at = open.length - 1; subject && at > 0 && open[at]!.building !== subject; at--)
      open[at]!.isNeeded = true;
    if (op !== 'end') continue;
    open.pop();
    const type = current.building.chain.at(-1)!;
    const counts = seen.get(type) ?? seen.set(type, new Map()).get(type)!;
    const count = counts.get(current.places) ?? 0;
    counts.set(current.places, count + 1);
    const parent = open.at(-1);
    const isNew = count < REPEATS || current.isNeeded || entry.facts.outcome !== 'returned';
    if (!isNew) kept.length = current.start;
    else if (parent && current.places && count === 0) parent.isNeeded = true;
  }
  return kept;
}
