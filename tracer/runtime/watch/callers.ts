/**
 * Finds the functions that are running, on the way out of them: outside constructions nothing is noted
 * on the way in. This needs neither the engine's stack traces nor source maps.
 */
import type { Caller } from '../../trace/format.ts';
import { append, forEach } from '../builtins.ts';
import { run, scheduleEndOfTurn } from '../host.ts';
import { siteIndex } from '../output/tables.ts';
import { state, updateSwitches } from '../record/state.ts';
import type { LiveSite } from '../sites.ts';

const MAX_CALLERS = 32;
/** A program that goes on for long without giving way is not slowed down for the last few. */
const MAX_CALLS = 200_000;

let collectors: { calls: Caller[]; since: number }[] = [];
let serial = 0;

/** The list is filled as the functions end, innermost first. */
export function collectCallers(): Caller[] {
  const calls: Caller[] = [];
  for (let index = state.frameCount - 1; index >= 0 && calls.length < MAX_CALLERS; index--) {
    const { site } = state.frames[index]!;
    if (site.isCall || site.kind === 'constructor' || site.kind === 'field')
      append(calls, { site: siteIndex(site) });
  }
  append(collectors, { calls, since: serial });
  state.collectsCallers = true;
  updateSwitches();
  scheduleEndOfTurn();
  return calls;
}

export function stopCollecting(): void {
  if (!state.collectsCallers) return;
  collectors = [];
  state.collectsCallers = false;
  updateSwitches();
  run.revision++;
}

/** Gives a function that starts now a number, by which it is known to be no caller. */
export function numberCall(): number {
  if (collectors.length > 0 && serial - collectors[collectors.length - 1]!.since > MAX_CALLS)
    stopCollecting();
  return ++serial;
}

/** Spares decoding the site of a function that began after the last use. */
export const mayBeCaller = (number: number): boolean =>
  collectors.length > 0 && number <= collectors[collectors.length - 1]!.since;

/** A function ends or pauses. `number` is 0 if it began before anything was collected. */
export function noteCaller(site: LiveSite, number: number, resumed: boolean): void {
  forEach(collectors, ({ calls, since }) => {
    if (number > since || calls.length >= MAX_CALLERS) return;
    append(calls, resumed ? { site: siteIndex(site), resumed } : { site: siteIndex(site) });
  });
  run.revision++;
  // Nothing called it.
  if (resumed) stopCollecting();
}
