/**
 * Makes Jest, Vitest and Karma trace their tests under `initrace run`, whoever starts them (`ng test`,
 * `react-scripts test`). Node's module hooks call this for every file, so it loads the rest late.
 */
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { readFileSync } from '../project/files.ts';
import { builtFile } from './built-files.ts';
import type * as Jest from './jest/traced-runner.ts';
import type * as Karma from './karma/server.ts';

export const isJestCore = (file: string): boolean =>
  /[\\/]@jest[\\/]core[\\/]build[\\/](?:index|jest)\.js$/.test(file);

const isKarma = (file: string): boolean =>
  /[\\/]node_modules[\\/]karma[\\/]lib[\\/](?:index|cli)\.js$/.test(file);

/** Call before a CommonJS file runs. */
export function adoptIfTestRunner(file: string): void {
  const load = (name: string): unknown => createRequire(file)(builtFile(name));
  if (isJestCore(file)) (load('jest-traced-runner.cjs') as typeof Jest).adoptJest(file);
  if (isKarma(file)) (load('karma-server.cjs') as typeof Karma).adoptKarma(file);
}

const VITE_FOR_VITEST = 'initrace-vite:';

/** Vitest has no flag that adds a plugin, so its `import 'vite'` gets the module below. */
export function redirectForVitest(specifier: string, parent = '', url: string): string {
  const isVitestsVite = specifier === 'vite' && parent.includes('/vitest/dist/');
  return isVitestsVite ? VITE_FOR_VITEST + encodeURIComponent(url) : url;
}

export const isViteForVitest = (url = ''): boolean => url.startsWith(VITE_FOR_VITEST);

/** A Vite with the plugin in every configuration. One that has `inlineConfig` is resolved already. */
export function viteForVitest(url: string): string {
  const vite = JSON.stringify(decodeURIComponent(url.slice(VITE_FOR_VITEST.length)));
  return `
    import * as vite from ${vite};
    import { initrace } from ${JSON.stringify(pathToFileURL(builtFile('../vite/vite.js')).href)};
    export * from ${vite};
    const traced = (config = {}) =>
      config.inlineConfig ? config : { ...config, plugins: [...(config.plugins ?? []), initrace()] };
    export const createServer = (config) => vite.createServer(traced(config));
    export const resolveConfig = (config, ...rest) => vite.resolveConfig(traced(config), ...rest);`;
}

/**
 * `ng test` calls `require('vitest/node')`, whose imports pass no hook on Node 20. So the text of
 * Vitest's modules is changed instead. Returns nothing for any other file.
 */
export function withViteForVitest(file: string): string | undefined {
  if (!/[\\/]vitest[\\/]dist[\\/]/.test(file)) return undefined;
  const source = readFileSync(file, 'utf8');
  const changed = source.replace(/^(import .* from )['"]vite['"]/gm, (_, start: string) => {
    // Before Vite 7, `require` gets a CommonJS stand-in.
    const entry = createRequire(file)
      .resolve('vite')
      .replace(/index\.cjs$/, 'dist/node/index.js');
    const code = viteForVitest(VITE_FOR_VITEST + encodeURIComponent(pathToFileURL(entry).href));
    return `${start}"data:text/javascript,${encodeURIComponent(code)}"`;
  });
  return changed === source ? undefined : changed;
}
