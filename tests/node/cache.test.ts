import { appendFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, execute, makeProject, root } from '../support/project.ts';
import { readRun, WIPE, wipeIn } from './support.ts';

/** CommonJS is compiled on the program's own thread, so the program can tell whether that happened. */
const MAIN = `${WIPE}console.log(Object.keys(require.cache).some((file) => file.endsWith('typescript.js')) ? 'cold' : 'warm');`;

async function run(folder: string, flags: string[] = [], binary = cli) {
  const args = [binary, 'run', '--out', 'trace.json', ...flags, 'main.cts'];
  const env = { INITRACE_CACHE: join(folder, 'cache') };
  const { stdout } = await execute(process.execPath, args, { cwd: folder, env });
  return stdout.trim().replace('\n', ' ');
}

test('a warm run loads no TypeScript, and a change of content or options is seen', async () => {
  const folder = makeProject({ 'main.cts': MAIN });
  expect(await run(folder)).toBe('undefined cold');
  const cold = readRun(folder).text;
  expect(await run(folder)).toBe('undefined warm');
  expect(readRun(folder).text).toBe(cold);

  expect(await run(folder, ['--fields', 'assign'])).toBe('bound cold');
  writeFileSync(join(folder, 'tsconfig.json'), '{ "compilerOptions": { "target": "ES2020" } }');
  expect(await run(folder)).toBe('bound cold');
  writeFileSync(join(folder, 'main.cts'), MAIN.replace('bound', 'fresh'));
  expect(await run(folder)).toBe('fresh cold');
});

test('another build of the transformer does not use the entries', async () => {
  const copy = makeProject({ 'package.json': readFileSync(join(root, 'package.json')) }, [
    ...Object.keys(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).dependencies),
  ]);
  cpSync(join(root, 'dist'), join(copy, 'dist'), { recursive: true });
  const binary = join(copy, 'dist/cli/main.js');
  const folder = makeProject({ 'main.cts': MAIN });
  await run(folder, [], binary);
  expect(await run(folder, [], binary)).toBe('undefined warm');
  appendFileSync(join(copy, 'dist/tracer/hosts/shared/compiler.cjs'), '\n// rebuilt');
  expect(await run(folder, [], binary)).toBe('undefined cold');
});

test('a damaged entry is compiled again and repaired', async () => {
  const folder = makeProject({ 'main.cts': MAIN });
  await run(folder);
  const entry = join(folder, 'cache', readdirSync(join(folder, 'cache'))[0]!);
  const intact = readFileSync(entry, 'utf8');
  for (const damaged of [intact.replaceAll('console.log', 'console.dog'), intact.slice(0, 99)]) {
    writeFileSync(entry, damaged);
    expect(await run(folder)).toBe('undefined cold');
  }
  expect(await run(folder)).toBe('undefined warm');
});

test('a cache that cannot be written does no harm', async () => {
  const folder = makeProject({ 'main.cts': MAIN, cache: 'a file is in the way' });
  expect(await run(folder)).toBe('undefined cold');
  expect(readRun(folder).findings).toEqual([wipeIn('main.cts')]);
});
