/**
 * Node runs each `--require` again on the thread for module hooks. Untraced, `node -r ./setup.cjs app.js`
 * has no such thread, so on ours the program's preloads wait until it registers hooks of its own.
 */
import Module from 'node:module';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

const KEY = 'initrace.preloads';

/** A module for the hooks' thread, which runs what was held. */
export const RELEASE_PRELOADS = `data:text/javascript,${encodeURIComponent(`globalThis[Symbol.for('${KEY}')]?.()`)}`;

/** `start` starts the hooks' thread. */
export function withPreloadsHeld(start: () => void): void {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  // With a loader, the program has the thread untraced too.
  if (/--(?:experimental[-_])?loader\b/.test(flags)) return start();
  setEnvironmentData(KEY, true);
  try {
    start();
  } finally {
    setEnvironmentData(KEY, undefined);
  }
}

type Load = (request: string, parent?: { id: string } | null, ...rest: unknown[]) => unknown;

/** Called on the hooks' thread by our preload, which comes before the program's. */
export function holdPreloads(): void {
  if (!getEnvironmentData(KEY)) return;
  const loader = Module as unknown as { _load: Load };
  const load = loader._load;
  const held: Parameters<Load>[] = [];
  loader._load = (...request) =>
    request[1]?.id === 'internal/preload' ? void held.push(request) : load.apply(loader, request);
  function release(): void {
    loader._load = load;
    for (const request of held) loader._load(...request);
  }
  Object.defineProperty(globalThis, Symbol.for(KEY), { value: release });
}
