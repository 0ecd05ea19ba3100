/**
 * Keeps a copy of the trace on disk while the program runs. A signal listener would change how the
 * program reacts to Ctrl-C, so there is none: when a signal or `terminate()` comes, the last copy
 * has to be there already.
 */
import timers from 'node:timers';
import { tracedNothing } from '../../report/run-notes.ts';
import type { Recorder } from '../../runtime/index.ts';
import type { Trace } from '../../trace/format.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { say } from '../session/say.ts';
import type { Session } from '../session/session.ts';
import { handIn, isUnsaved, markUnsaved } from '../session/spool.ts';

const { setTimeout, clearTimeout } = timers;
const { uptime } = process;
const now = (): number => uptime() * 1000;

/**
 * New steps are saved at once while saving has taken less than `burst` ms plus a `share` of the run.
 * Plain constructions leave a `reserve` of that for steps that may hold a finding.
 */
const NEW_STEPS = { burst: 60, reserve: 40, share: 0.02, mostSavedUp: 250 };
/** Otherwise they wait this many times a save's cost. */
const PATIENCE = { unusual: 3, plain: 20 };
/** Past `burst`, new counts wait `patience` times a save's cost: a busy server has them in every turn. */
const NEW_COUNTS = { burst: 20, patience: 100, shortestWait: 1000 };

export interface Saver {
  /** Returns false, or throws, if the trace was not saved. */
  save(trace: Trace): unknown;
  /** Steps that may hold a finding are waiting for the next save. */
  onDelay?(): void;
}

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

export function autosave(recorder: Recorder, { save, onDelay }: Saver): Autosave {
  let savedRevision = tracedNothing(recorder.snapshot()) ? recorder.revision : -1;
  let spent = 0;
  let lastCost = 0;
  /** The milliseconds that new steps may still take, as of `creditTime`. */
  let credit = NEW_STEPS.burst;
  let creditTime = 0;
  let timer: NodeJS.Timeout | undefined;
  let timerDue = Infinity;
  let exiting = false;
  let stopped = false;
  let complained = false;
  let followsName = false;

  function flush(): void {
    clearTimeout(timer);
    timerDue = Infinity;
    const { revision } = recorder;
    if (stopped || revision === savedRevision) return;
    const start = now();
    try {
      const trace = recorder.snapshot();
      followsName = trace.followed !== undefined;
      if (save(trace) !== false) savedRevision = revision;
    } catch (error) {
      onDelay?.();
      // With the stack nearly used up, a later attempt will work.
      if (error instanceof RangeError && !exiting) return;
      if (!complained) say(`cannot save the trace: ${reasonOf(error).replace(/\.$/, '')}.`);
      complained = true;
    }
    lastCost = now() - start;
    spent += lastCost;
    credit -= lastCost;
  }

  function flushAfter(delay: number): void {
    const due = now() + delay;
    if (due >= timerDue) return;
    clearTimeout(timer);
    timer = setTimeout(flush, delay).unref();
    timerDue = due;
  }

  function saveSteps(isPlain = false): void {
    const { reserve, share, mostSavedUp } = NEW_STEPS;
    const time = now();
    credit = Math.min(credit + share * (time - creditTime), mostSavedUp);
    creditTime = time;
    if (exiting || lastCost <= credit - (isPlain ? reserve : 0)) return flush();
    if (stopped || recorder.revision === savedRevision) return;
    onDelay?.();
    flushAfter((isPlain ? PATIENCE.plain : PATIENCE.unusual) * lastCost);
  }

  function saveCounts(): void {
    const { burst, patience, shortestWait } = NEW_COUNTS;
    if (exiting || spent + lastCost <= burst) return flush();
    if (timerDue === Infinity) flushAfter(Math.max(shortestWait, patience * lastCost));
  }

  recorder.onCheckpoint = saveSteps;
  recorder.onChange = saveCounts;
  function onUncaught(error: unknown): void {
    recorder.uncaught(error);
    saveSteps();
  }
  function onExit(): void {
    // The program's own exit listeners run after this one.
    exiting = true;
    // Only a snapshot shows that code which is not traced has changed the name since its last event.
    if (followsName) savedRevision = -1;
    flush();
  }
  process.on('uncaughtExceptionMonitor', onUncaught).on('exit', onExit);
  function stop(): void {
    stopped = true;
    process.off('uncaughtExceptionMonitor', onUncaught).off('exit', onExit);
  }

  const handle: Autosave = { flush, stop };
  Object.defineProperty(recorder, ATTACHED, { value: handle, configurable: true });
  return handle;
}

/** Hands this thread's trace in as it grows. If the thread dies while a save waits, the run has a gap. */
export function autosaveToSession(recorder: Recorder, session: Session, name?: string): Autosave {
  return autosave(recorder, {
    save(trace) {
      handIn(session, trace, name);
      return !isUnsaved(session, name);
    },
    onDelay: () => markUnsaved(session, name),
  });
}
