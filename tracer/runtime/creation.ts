/** Matches a construction with the `new` expression that started it. */
import { mapList } from './builtins.ts';
import type { ClassInfo } from './class-info.ts';
import { ownValue } from './peek.ts';
import type { LiveSite } from './site.ts';

/** A stack, since arguments may construct too; a ring, since a class that is not instrumented never takes its entry. */
const RING_SIZE = 256;
const SEARCH_DEPTH = 16;
const pending = mapList<unknown, LiveSite | undefined>({ length: RING_SIZE }, () => undefined);
let top = 0;

export function announceNew(site: LiveSite): void {
  top = (top + 1) & (RING_SIZE - 1);
  pending[top] = site;
}

function creates(site: LiveSite, target: unknown, info: ClassInfo): boolean {
  if (!site.probes) {
    return site.key === undefined || site.key === info.chain[info.chain.length - 1]?.name;
  }
  if (target !== undefined) return site.seen === target;
  // A base class's field initializer comes before anything that can see `new.target`.
  if (site.lastTarget === site.seen && site.lastInfo === info) return true;
  if (ownValue(site.seen, 'prototype') !== info.prototype) return false;
  site.lastTarget = site.seen;
  site.lastInfo = info;
  return true;
}

export function takeNewSite(target: unknown, info: ClassInfo): LiveSite | undefined {
  for (let back = 0; back < SEARCH_DEPTH; back++) {
    const site = pending[(top - back) & (RING_SIZE - 1)];
    if (site === undefined) break;
    if (!creates(site, target, info)) continue;
    for (; back >= 0; back--) {
      pending[top] = undefined;
      top = (top - 1) & (RING_SIZE - 1);
    }
    return site;
  }
  return undefined;
}

export function forgetPendingNews(): void {
  pending[top] = undefined;
}
