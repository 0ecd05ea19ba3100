import { parentPort, workerData } from 'node:worker_threads';
import { manifestOf } from '../shared/packages.ts';
import { needsLowering } from '../shared/paths.ts';
import { compileAhead, type AheadData } from './compile-ahead.ts';
import { Pipeline } from './pipeline.ts';

/** Asks for each file as the hooks will, so that it lands in the same entry of the cache. */
export function runCompileAhead(): void {
  const { session, wantsMaps, claims } = workerData as AheadData;
  const host = { programWantsMaps: () => wantsMaps, onLoaded: () => {}, isAhead: true };
  const pipeline = new Pipeline(session, host);
  compileAhead(parentPort!, claims, {
    traces: (file) => pipeline.traces(file) && (pipeline.lowers || !needsLowering(file)),
    prepare(file, text) {
      const isModule =
        file.endsWith('.mjs') || (file.endsWith('.js') && manifestOf(file)?.type === 'module');
      if (needsLowering(file)) pipeline.lower(file);
      else pipeline.instrument(file, text, 'engine', { isModule });
    },
  });
}
