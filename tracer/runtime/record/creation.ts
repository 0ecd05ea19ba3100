/** Matches a construction with the `new` expression that started it. */
import { emptyList } from '../builtins.ts';
import type { ClassInfo } from '../inspect/classes.ts';
import { ownValue } from '../inspect/peek.ts';
import type { LiveSite } from '../sites.ts';

/** A stack, since arguments may construct too; a ring, since a class that is not instrumented never takes its entry. */
const RING_SIZE = 32;
const sites = emptyList<LiveSite>(RING_SIZE);
const classes = emptyList<unknown>(RING_SIZE);
let top = 0;

/** `target` is undefined where evaluating it again could run code, as in `new lib.Name()`. */
export function announceNew(site: LiveSite, target: unknown): void {
  top = (top + 1) & (RING_SIZE - 1);
  sites[top] = site;
  classes[top] = target;
}

function creates(site: LiveSite, announced: unknown, target: unknown, info: ClassInfo): boolean {
  if (announced === undefined)
    return site.key === undefined || site.key === info.chain[info.chain.length - 1]?.name;
  if (target !== undefined) return announced === target;
  // A base class's field initializer comes before anything that can see `new.target`.
  if (site.lastClass !== info.hash && ownValue(announced, 'prototype') !== info.prototype)
    return false;
  site.lastClass = info.hash;
  return true;
}

function pop(): void {
  sites[top] = classes[top] = null;
  top = (top - 1) & (RING_SIZE - 1);
}

/** The usual case stands apart from the search, so that engines inline it. */
export function takeNewSite(target: unknown, info: ClassInfo): LiveSite | undefined {
  if (target === undefined || classes[top] !== target) return searchNewSite(target, info);
  const site = sites[top]!;
  pop();
  return site;
}

function searchNewSite(target: unknown, info: ClassInfo): LiveSite | undefined {
  for (let back = 0; back < RING_SIZE; back++) {
    const at = (top - back) & (RING_SIZE - 1);
    const site = sites[at] as LiveSite | null;
    if (site === null) break;
    if (!creates(site, classes[at], target, info)) continue;
    for (; back >= 0; back--) pop();
    return site;
  }
  return undefined;
}

export function forgetPendingNews(): void {
  while (sites[top] !== null) pop();
}
