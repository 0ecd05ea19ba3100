/** The recorder as hosts see it. */
import type { Trace } from '../trace/format.ts';
import { defineProperty, forEach, join, SafeMap } from './builtins.ts';
import { endFollowedTurn, FollowHooks } from './follow/hooks.ts';
import { Hooks, lookIntoException, lookIntoTopLevels, unwind } from './hooks.ts';
import { atEndOfTurn, callHost, host, type HostCallbacks, run } from './host.ts';
import { secrets, settings } from './inspect/privacy.ts';
import { learnToSeeProxies } from './inspect/proxies.ts';
import { hideImplicitConstructors } from './inspect/source-text.ts';
import { snapshot } from './output/snapshot.ts';
import { RECORDER_GLOBAL } from './protocol.ts';
import { forgetPendingNews } from './record/creation.ts';
import { forgetException } from './record/exceptions.ts';
import { SiteTable, tables } from './sites.ts';
import { stopCollecting } from './watch/callers.ts';
import { checkEnvironment } from './watch/environment.ts';
import { noticeUntracedWrites } from './watch/late-writes.ts';
import { pauseModules } from './watch/modules.ts';
import { startRecording } from './watch/start-recording.ts';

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
  /** Whether a `throw` statement has run in the file that `instrument()` gave this id. */
  hasThrown(id: string): boolean;
  configure(options: RecorderOptions): void;
  /** Called by each instrumented file as it loads. `table` comes in pieces. */
  load(id: string, header: string, count: number, defines: boolean, table?: string[]): object;
}

const hooksByFile = new SafeMap<string, Hooks>();
let reportedRevision = 0;

const recorder: Recorder = Object.assign(host, {
  revision: 0,
  test: undefined,
  snapshot(): Trace {
    startRecording();
    noticeUntracedWrites();
    checkEnvironment();
    return snapshot();
  },
  uncaught(error: unknown): void {
    unwind(0);
    lookIntoTopLevels();
    lookIntoException(error, true);
  },
  hasThrown: (id: string): boolean => tables.get(id)?.hasThrown === true,
  configure({ values, root }: RecorderOptions): void {
    settings.values = values ?? settings.values;
    settings.root = root ?? settings.root;
  },
  load(id: string, header: string, count: number, defines: boolean, pieces?: string[]): Hooks {
    let hooks = hooksByFile.get(id);
    if (!hooks || tables.get(id)!.defines !== defines) {
      const table = new SiteTable(id, header, count, defines, pieces && join(pieces, ''));
      tables.set(id, table);
      hooksByFile.set(id, (hooks = new Hooks(table)));
      if (table.header.follow) defineProperty(hooks, 'follow', { value: new FollowHooks(table) });
      forEach(table.header.secrets ?? [], (secret) => secrets.add(secret, true));
      if (table.header.classes.length > 0) run.revision++;
    }
    return hooks;
  },
});
defineProperty(recorder, 'revision', { get: () => run.revision });
defineProperty(recorder, 'test', {
  get: () => run.test,
  set: (name?: string) => (run.test = name),
});

// No construction outlasts its turn, so one that is still open was ended by an unseen exception.
atEndOfTurn(() => {
  unwind(0);
  lookIntoTopLevels();
  endFollowedTurn();
  stopCollecting();
  forgetPendingNews();
  noticeUntracedWrites();
  checkEnvironment();
  pauseModules();
  if (run.revision !== reportedRevision) {
    reportedRevision = run.revision;
    callHost(host.onChange);
  }
  forgetException();
});

/** Installs the recorder as a global that is not enumerable, unless one is there already. */
export function installRecorder(options: RecorderOptions & { global?: object } = {}): Recorder {
  const global = (options.global ?? globalThis) as { [RECORDER_GLOBAL]?: Recorder };
  if (!global[RECORDER_GLOBAL]) {
    learnToSeeProxies(global);
    hideImplicitConstructors(global);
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
