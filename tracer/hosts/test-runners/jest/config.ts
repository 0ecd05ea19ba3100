import { pathToFileURL } from 'node:url';
import type { Scope } from '../../bundlers/instrumenter.ts';
import { builtFile } from '../built-files.ts';

/** The settings that tracing replaces. */
export interface Settings {
  setupFiles: string[];
  testRunner: string;
  runtime?: string;
  /** What Jest 27 calls `runtime`. */
  moduleLoader?: string;
}

/** Jest's normalized configuration of a project. `initrace` travels with it to the workers. */
export interface TracedConfig extends Settings {
  cacheDirectory: string;
  initrace: { scope: Scope; testRunner: string; runtime: string };
}

/** The bundle of sandbox.ts. */
export const RECORDER = builtFile('jest/recorder.cjs');

/** `jestRuntime` is the path of Jest's own runtime. */
export function tracedConfig(config: Settings, scope: Scope, jestRuntime: string): Settings {
  const runtime = config.runtime ?? config.moduleLoader ?? jestRuntime;
  return {
    ...config,
    ...{ initrace: { scope, testRunner: config.testRunner, runtime } },
    setupFiles: [RECORDER, ...config.setupFiles],
    testRunner: builtFile('jest/framework.mjs'),
    runtime: builtFile('jest-runtime.cjs'),
    moduleLoader: builtFile('jest-runtime.cjs'),
  };
}

/** What Jest takes from a module that the configuration names. */
export function exportOf<T>(exported: unknown): T {
  const { __esModule, default: main } = exported as { __esModule?: boolean; default?: unknown };
  return (__esModule ? main : exported) as T;
}

export const loadConfigured = async <T>(path: string): Promise<T> =>
  exportOf((await import(pathToFileURL(path).href)).default);
