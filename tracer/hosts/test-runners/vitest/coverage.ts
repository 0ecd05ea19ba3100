/** When to instrument a file so that Vitest's coverage counts nothing of ours. */
import type { Vitest } from 'vitest/node';

/**
 * `last`: after every plugin, the one that adds istanbul's counters included. `worker`: as a worker
 * evaluates it, since the V8 provider reads the code that the server holds.
 */
export type Placement = 'last' | 'worker';

interface Provider {
  name: string;
  isIncluded?(file: string): boolean;
  /** Vitest 3. */
  testExclude?: { shouldInstrument(file: string): boolean };
}

let vitest: Vitest | undefined;

/** A browser project has a Vite server with plugins of its own, which never see Vitest. */
export const watchCoverageOf = (running: Vitest): void => void (vitest = running);

/** Undefined if coverage has no say. */
export function stageInVitest(file: string): Placement | undefined {
  const provider = (vitest as { coverageProvider?: Provider | null } | undefined)?.coverageProvider;
  if (!provider || !file) return undefined;
  const isCovered = provider.isIncluded?.(file) ?? provider.testExclude?.shouldInstrument(file);
  if (isCovered === false) return undefined;
  return provider.name === 'v8' ? 'worker' : 'last';
}
