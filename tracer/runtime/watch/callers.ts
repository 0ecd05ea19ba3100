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

interface Collector {
  calls: Caller[];
  since: number;
  /** An exception has left each function so far. */
  unwinds: boolean;
}

let collectors: Collector[] = [];
let serial = 0;

/** The list is filled as the functions end, innermost first. `throws`: an exception starts here. */
export function collectCallers(throws = false): Caller[] {
  const calls: Caller[] = [];
  for (let index = state.frameCount - 1; index >= 0 && calls.length < MAX_CALLERS; index--) {
    const { site } = state.frames[index]!;
    if (site.isCall || site.kind === 'constructor' || site.kind === 'field')
      append(calls, { site: siteIndex(site) });
  }
  append(collectors, { calls, since: serial, unwinds: throws });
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
export function noteCaller(site: LiveSite, number: number, resumed: boolean, threw: boolean): void {
  forEach(collectors, (collector) => {
    const { calls, since, unwinds } = collector;
    if (number > since || calls.length >= MAX_CALLERS) return;
    const caller: Caller = { site: siteIndex(site) };
    if (resumed) caller.resumed = true;
    if (unwinds && !threw) caller.caught = true;
    collector.unwinds &&= threw;
    append(calls, caller);
  });
  run.revision++;
  // Nothing called it.
  if (resumed) stopCollecting();
}
