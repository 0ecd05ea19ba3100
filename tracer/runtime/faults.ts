/**
 * Notices uses of a class or of `this` that find nothing there. Instrumented code runs
 * `probe(site).seen = Name`: if evaluating the name throws, `seen` stays PENDING.
 */
import type { Fault } from '../trace/format.ts';
import { append, findLast, forEach, isObject } from './builtins.ts';
import { recordFolding } from './folding.ts';
import { checkpoint, scheduleEndOfTurn } from './host.ts';
import { FAULT } from './log.ts';
import { peek, UNDEFINED } from './peek.ts';
import { playTape } from './playback.ts';
import { isProxy } from './proxies.ts';
import type { LiveSite } from './site.ts';
import { state } from './state.ts';

export interface LiveFault extends Omit<Fault, 'site'> {
  site: LiveSite;
}

const PENDING = { __proto__: null };

export const faults: LiveFault[] = [];
let latest: LiveSite | undefined;
/** Still pending when another probe began: they threw, or a lazy import is still running. */
let suspects: LiveSite[] = [];

export function recordFault(site: LiveSite, found: Fault['found']): void {
  site.seen = null;
  playTape();
  let index = findLast(faults, (fault) => fault.site === site && fault.found === found);
  const isNew = index < 0;
  if (isNew) {
    const { test } = state;
    index = append(faults, test ? { site, found, count: 0, test } : { site, found, count: 0 });
  }
  faults[index]!.count++;
  state.revision++;
  if (state.build) recordFolding(FAULT, 0, site, state.build, undefined, index);
  if (isNew) checkpoint(true);
}

function settleLatest(): void {
  const site = latest!;
  latest = undefined;
  if (site.seen === PENDING) append(suspects, site);
  else if (site.seen === undefined) recordFault(site, 'undefined');
  else if (site.kind === 'this') site.seen = null;
}

export function probe(site: LiveSite): LiveSite {
  if (latest !== undefined) settleLatest();
  else scheduleEndOfTurn();
  if (site.seen === PENDING) recordFault(site, 'uninitialized');
  latest = site;
  site.seen = PENDING;
  return site;
}

/** A class taken from a module object, as in compiled CommonJS. */
export function probeMember(site: LiveSite, module: unknown): void {
  const missing =
    isObject(module) && !isProxy(module) && peek(module, site.key!, false) <= UNDEFINED;
  if (missing) recordFault(site, 'undefined');
}

/** For a moment at which no probe can be in the middle of its evaluation. */
export function settleProbes(): void {
  if (latest !== undefined) settleLatest();
  if (suspects.length === 0) return;
  const waiting = suspects;
  suspects = [];
  forEach(waiting, (site) => site.seen === PENDING && recordFault(site, 'uninitialized'));
}

/** An undefined class throws nothing by itself; this logs it before the span that used it closes. */
export function settleUndefined(): void {
  if (latest !== undefined && latest.seen === undefined) settleLatest();
}
