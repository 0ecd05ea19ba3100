import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Scope } from '../bundlers/instrumenter.ts';

/** The settings that tracing replaces. */
export interface Settings {
  transform: [pattern: string, module: string, options: unknown][];
  transformIgnorePatterns: string[];
  setupFiles: string[];
  testRunner: string;
}

/** Jest's normalized configuration of a project. `initrace` travels with it to the workers. */
export interface TracedConfig extends Settings {
  initrace: { scope: Scope; own: Settings };
}

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** The bundle of sandbox.ts. */
export const RECORDER = beside('recorder.cjs');

export function tracedConfig(config: Settings, scope: Scope): TracedConfig {
  const { transform, transformIgnorePatterns, setupFiles, testRunner } = config;
  const initrace = { scope, own: { transform, transformIgnorePatterns, setupFiles, testRunner } };
  return {
    ...config,
    initrace,
    transform: [['.', beside('transformer.mjs'), initrace]],
    // The transformer keeps ignored files from the project's compiler, but may have to trace them.
    transformIgnorePatterns: scope.include.length > 0 ? [] : transformIgnorePatterns,
    setupFiles: [RECORDER, ...setupFiles],
    testRunner: beside('framework.mjs'),
  };
}

/** Loads a module that the configuration names, as Jest would. */
export async function loadConfigured<T>(path: string): Promise<T> {
  const { default: exported } = await import(pathToFileURL(path).href);
  return (exported?.__esModule ? exported.default : exported) as T;
}
