/** The recorder as hosts see it. */
import type { Trace } from '../trace/format.ts';
import { snapshot } from './archive.ts';
import { defineProperty, SafeMap } from './builtins.ts';
import { unwindException } from './calls.ts';
import { forgetPendingNews } from './creation.ts';
import { forgetException, noteCatch } from './exceptions.ts';
import { settleProbes } from './faults.ts';
import type { Hooks } from './hooks.ts';
import { atEndOfTurn, callHost, host, type HostCallbacks } from './host.ts';
import { playTape } from './playback.ts';
import { PredictingHooks } from './predicting.ts';
import { settings } from './privacy.ts';
import { type EncodedSource, RECORDER_GLOBAL } from './protocol.ts';
import { learnToSeeProxies } from './proxies.ts';
import { SiteTable, tables } from './site.ts';
import { state } from './state.ts';
import { eraseTape } from './tape.ts';

export interface RecorderOptions {
  values?: 'preview' | 'types' | undefined;
  /** The absolute folder to keep out of previews. */
  root?: string | undefined;
}

export interface Recorder extends HostCallbacks {
  /** Everything so far, unfinished constructions included. */
  snapshot(): Trace;
  /** Rises whenever a snapshot would differ. */
  readonly revision: number;
  /** Labels what is recorded from now on. */
  test: string | undefined;
  /** Reports an exception that nothing caught. */
  uncaught(error: unknown): void;
  configure(options: RecorderOptions): void;
  /** Called by each instrumented file as it loads. */
  file(
    id: string,
    sources: EncodedSource[],
    sites: string,
    count: number,
    defines: boolean,
  ): object;
}

const hooksByFile = new SafeMap<string, Hooks>();
let reportedRevision = 0;

const recorder: Recorder = Object.assign(host, {
  revision: 0,
  test: undefined,
  snapshot(): Trace {
    playTape();
    if (!state.on) settleProbes();
    return snapshot();
  },
  uncaught(error: unknown): void {
    unwindException(0);
    noteCatch(error);
  },
  configure({ values, root }: RecorderOptions): void {
    settings.values = values ?? settings.values;
    settings.root = root ?? settings.root;
  },
  file(
    id: string,
    sources: EncodedSource[],
    sites: string,
    count: number,
    defines: boolean,
  ): Hooks {
    let hooks = hooksByFile.get(id);
    if (!hooks || tables.get(id)!.defines !== defines) {
      const table = new SiteTable(id, sources, sites, count, defines);
      tables.set(id, table);
      hooksByFile.set(id, (hooks = new PredictingHooks(table)));
    }
    playTape();
    hooks.loadDepth = state.frameCount;
    return hooks;
  },
});
defineProperty(recorder, 'revision', { get: () => state.revision });
defineProperty(recorder, 'test', {
  get: () => state.test,
  set: (name?: string) => (state.test = name),
});

// No construction outlasts its turn, so one that is still open was ended by an unseen exception.
atEndOfTurn(() => {
  unwindException(0);
  forgetException();
  forgetPendingNews();
  eraseTape();
  if (state.revision === reportedRevision) return;
  reportedRevision = state.revision;
  callHost(host.onChange);
});

/** Installs the recorder as a global that is not enumerable, unless one is there already. */
export function installRecorder(options: RecorderOptions & { global?: object } = {}): Recorder {
  const global = (options.global ?? globalThis) as { [RECORDER_GLOBAL]?: Recorder };
  if (!global[RECORDER_GLOBAL]) {
    learnToSeeProxies(global);
    defineProperty(global, RECORDER_GLOBAL, {
      value: recorder,
      configurable: true,
      writable: true,
    });
  }
  const installed = global[RECORDER_GLOBAL]!;
  installed.configure(options);
  return installed;
}
