/**
 * Keeps a copy of the trace on disk while the program runs. A signal listener would change how the
 * program reacts to Ctrl-C, so there is none: when a signal or `terminate()` comes, the last copy
 * has to be there already.
 */
import timers from 'node:timers';
import type { Recorder } from '../../runtime/index.ts';
import type { Trace } from '../../trace/format.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { say } from './say.ts';

const { setTimeout, clearTimeout } = timers;
const { uptime } = process;
const now = (): number => uptime() * 1000;

/** Saving may take `free` ms plus a `share` of the run. Beyond that, it waits `patience` times its cost. */
interface Budget {
  free: number;
  share: number;
  patience: number;
}
const NEW_STEPS: Budget = { free: 60, share: 0.04, patience: 3 };
const NEW_COUNTS: Budget = { free: 20, share: 0.01, patience: 50 };

export interface Autosave {
  /** Saves now, if anything has changed. */
  flush(): void;
  /** Gives the recorder up to another host. */
  stop(): void;
}

const ATTACHED = Symbol.for('initrace.autosave');

/** The host that saves this recorder's trace, if there is one. */
export function autosaveOf(recorder: Recorder): Autosave | undefined {
  return (recorder as { [ATTACHED]?: Autosave })[ATTACHED];
}

export function autosave(recorder: Recorder, save: (trace: Trace) => void): Autosave {
  let savedRevision = recorder.snapshot().constructions.length > 0 ? -1 : recorder.revision;
  let spent = 0;
  let lastCost = 0;
  let timer: NodeJS.Timeout | undefined;
  let timerDue = Infinity;
  let exiting = false;
  let stopped = false;
  let complained = false;

  function flush(): void {
    clearTimeout(timer);
    timerDue = Infinity;
    const { revision } = recorder;
    if (stopped || revision === savedRevision) return;
    const start = now();
    try {
      save(recorder.snapshot());
      savedRevision = revision;
    } catch (error) {
      // With the stack nearly used up, a later attempt will work.
      if (error instanceof RangeError && !exiting) return;
      if (!complained) say(`cannot save the trace: ${reasonOf(error)}.`);
      complained = true;
    }
    lastCost = now() - start;
    spent += lastCost;
  }

  function saveWithin({ free, share, patience }: Budget): void {
    const time = now();
    if (exiting || spent + lastCost <= free + share * time) return flush();
    const delay = patience * lastCost;
    if (time + delay >= timerDue) return;
    clearTimeout(timer);
    timer = setTimeout(flush, delay).unref();
    timerDue = time + delay;
  }

  recorder.onCheckpoint = () => saveWithin(NEW_STEPS);
  recorder.onChange = () => saveWithin(NEW_COUNTS);
  process.on('uncaughtExceptionMonitor', (error) => {
    recorder.uncaught(error);
    saveWithin(NEW_STEPS);
  });
  process.on('exit', () => {
    // The program's own exit listeners run after this one.
    exiting = true;
    flush();
  });

  const handle: Autosave = { flush, stop: () => void (stopped = true) };
  Object.defineProperty(recorder, ATTACHED, { value: handle, configurable: true });
  return handle;
}
