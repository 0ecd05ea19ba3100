/** Makes Jest or Vitest trace its tests under `initrace run`, with no line in its configuration. */
import module from 'node:module';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { usesSyncHooks } from '../node/node-version.ts';
import { load, resolve } from './vite/adopt-hooks.ts';

function adoptJest(): void {
  if (process.argv.some((argument) => /^--runner(?:=|$)/.test(argument))) return;
  const runner = fileURLToPath(new URL('../jest/jest.mjs', import.meta.url));
  process.argv.splice(2, 0, `--runner=${runner}`);
}

/** Vitest has no flag that adds a plugin, so it gets a Vite whose `createServer` adds one. */
function adoptVitest(): void {
  if (!usesSyncHooks) return module.register(new URL('vite/adopt-hooks.js', import.meta.url));
  (module as unknown as { registerHooks(hooks: object): void }).registerHooks({ resolve, load });
}

export function adoptTestRunner(): void {
  if (basename(process.argv[1] ?? '').startsWith('jest')) adoptJest();
  else adoptVitest();
}
