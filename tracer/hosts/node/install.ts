/** Built as one CommonJS file, install.cjs. */
import Module from 'node:module';
import { join } from 'node:path';
import { types } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { installRecorder, type Recorder } from '../../runtime/index.ts';
import { cacheFolder } from '../cache/cache.ts';
import { autosaveToSession } from '../delivery/autosave.ts';
import type { Session } from '../session/session.ts';
import { flushEvents, logEvent } from '../session/spool.ts';
import { restoreAssertMessages } from './assert-messages.ts';
import { hookCommonJs } from './commonjs.ts';
import { collectsCoverage, restoreCoverageOnExit } from './coverage.ts';
import { exitOnInputErrors, handlesUncaught } from './input-errors.ts';
import { keepLoaded, sourceOf, tableOf } from './loaded-files.ts';
import { hookEsm } from './module-hooks.ts';
import { usesSyncHooks } from './node-version.ts';
import { Pipeline } from './pipeline.ts';
import { enableSourceMaps, readMapsOfPackages } from './runtime-maps.ts';
import { restoreStackTraces } from './stack-traces.ts';

/** Spares V8 parsing the longer code again. It counts coverage less exactly in code from a cache. */
function enableCompileCache({ root }: Session): void {
  const isCovered = collectsCoverage || process.argv.some((word) => word.startsWith('--coverage'));
  const folder = !isCovered && cacheFolder(root);
  if (folder)
    (Module as { enableCompileCache?(folder: string): unknown }).enableCompileCache?.(
      join(folder, 'node'),
    );
}

/** Traces what this thread loads from now on. The caller sees to saving the trace. */
export function installHooks(session: Session): Recorder {
  enableCompileCache(session);
  const recorder = installRecorder({ root: session.root, values: session.values });
  recorder.tableOf = tableOf;
  recorder.sourceOf = sourceOf;
  const { snapshot } = recorder;
  // A host in another bundle, as under `initrace/register`, cannot reach this one's events.
  recorder.snapshot = () => (flushEvents(), snapshot());
  process.on('exit', flushEvents);
  const wantsMaps = new Int32Array(new SharedArrayBuffer(4));
  const programWantsMaps = (): boolean => wantsMaps[0] === 1;
  const pipeline = new Pipeline(session, {
    programWantsMaps,
    onLoaded: keepLoaded,
    onMapInPackage: readMapsOfPackages,
  });
  enableSourceMaps(wantsMaps, recorder);
  restoreStackTraces(programWantsMaps);
  if (!usesSyncHooks) restoreAssertMessages(session);
  hookCommonJs(pipeline);
  hookEsm(pipeline, wantsMaps);
  if (isMainThread) restoreCoverageOnExit(session);
  if (pipeline.lowers && isMainThread) exitOnInputErrors(session);
  return recorder;
}

/** Only of the engine's and Node's own errors, whose stack Node is about to print. */
const stackOf = (error: unknown): string | undefined =>
  types.isNativeError(error) && error instanceof TypeError ? error.stack : undefined;

export function joinSession(session: Session): void {
  autosaveToSession(installHooks(session), session);
  if (!isMainThread) return;
  const { pid } = process;
  process.on('exit', () => logEvent(session, { type: 'exited', pid }));
  process.on('uncaughtExceptionMonitor', (error) => {
    if (!handlesUncaught()) logEvent(session, { type: 'crashed', pid, stack: stackOf(error) });
  });
}
