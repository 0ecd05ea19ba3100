import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { CONFIG_SCHEMA_FILE, generateConfigSchema } from '../../scripts/config-schema.ts';
import { settingsFor } from '../../tracer/hosts/project/settings.ts';
import { bin, cleanEnv } from '../bundlers/support.ts';
import { execute, initrace, makeProject, root } from '../support/project.ts';
import { buggy, read, write } from './support.ts';

const SETTINGS = 'initrace.config.json';
const listed = (output: string) =>
  output.match(/^\S+(?=:\d+:\d+: ).*?: \w+/gm)?.map((line) => line.replace(/:\d+:\d+:/, ''));

const monorepo = (settings: object, packages: string[] = []) =>
  makeProject(
    {
      [SETTINGS]: settings,
      'node_modules/kit/package.json': { name: 'kit' },
      'node_modules/kit/index.js': buggy('Kit'),
      'apps/shop/legacy/old.js': buggy('Old'),
      'apps/shop/main.js': `require('kit'); require('./legacy/old');\n${buggy('Shop')}`,
    },
    packages,
  );

test('commands read the nearest settings, whose globs start from their folder, and flags win', async () => {
  const settings = { include: ['kit'], exclude: ['apps/*/legacy'], failOn: 'warning' };
  const folder = monorepo({ ...settings, kinds: { 'read-before-init': 'warning' } });
  const cwd = join(folder, 'apps/shop');
  const plain = await initrace(cwd, 'run', '--format=short', '--out=t.json', 'main.js');
  expect(listed(plain.stderr)).toEqual([
    '../../node_modules/kit/index.js warning',
    'main.js warning',
  ]);
  expect(plain.exitCode).toBe(1);

  const flags = ['--exclude=kit', '--fail-on=error'];
  const flagged = await initrace(cwd, 'run', '--format=short', ...flags, 'main.js');
  expect(listed(flagged.stderr)).toEqual(['legacy/old.js warning', 'main.js warning']);
  expect(flagged.exitCode).toBe(0);

  write(cwd, SETTINGS, { kinds: { 'read-before-init': 'off' }, failOn: 'warning' });
  const off = await initrace(cwd, 'report', 't.json', '--format=json');
  expect(JSON.parse(off.stdout)).toMatchObject({ findings: [], silenced: { settings: 2 } });
  expect(off.exitCode).toBe(0);
});

const SUITE = `${buggy('Shop')}test('passes', () => void new Shop());`;

test.each([
  [
    'Jest',
    [bin('jest/bin/jest.js'), '--runner=initrace/jest', '--cacheDirectory=.cache', '--no-watchman'],
  ],
  ['Vitest', [bin('vitest/vitest.mjs'), 'run', '--globals']],
])('the plugin for %s gates by the settings', async (_, command) => {
  const folder = makeProject(
    {
      'package.json': {},
      [SETTINGS]: { failOn: 'error', exclude: ['old.test.js'], baseline: 'known.json' },
      'known.json': { findings: [] },
      'shop.test.js': SUITE,
      'old.test.js': SUITE,
      'vitest.config.mjs':
        "import initrace from 'initrace/vite'; export default { plugins: [initrace()] };",
    },
    ['initrace', 'vitest', 'jest'],
  );
  const run = () => execute(process.execPath, command, { cwd: folder, env: cleanEnv });
  expect(await run()).toMatchObject({ stderr: expect.stringMatching(/^1 error in/m), exitCode: 1 });
  const entry = { file: 'shop.test.js', scope: 'Shop.title', name: 'region', by: 'run', id: '' };
  write(folder, 'known.json', { findings: [{ ...entry, kind: 'read-before-init' }] });
  expect(await run()).toMatchObject({
    stderr: expect.stringContaining('No new findings'),
    exitCode: 0,
  });
});

test("a bundle and initrace/register follow the settings, and keep the program's exit code", async () => {
  const settings = { exclude: ['apps/shop/legacy'], failOn: 'warning' };
  const folder = monorepo({ ...settings, kinds: { 'read-before-init': 'warning' } }, [
    'initrace',
    'esbuild',
  ]);
  write(
    folder,
    'build.mjs',
    `import { build } from 'esbuild'; import initrace from 'initrace/esbuild';
    await build({ entryPoints: ['apps/shop/main.js'], bundle: true, outfile: 'out.js', platform: 'node', plugins: [initrace()] });`,
  );
  const run = (...args: string[]) =>
    execute(process.execPath, args, { cwd: folder, env: cleanEnv });
  await run('build.mjs');
  for (const args of [['out.js'], ['--import', 'initrace/register', 'apps/shop/main.js']])
    expect(await run(...args)).toMatchObject({
      stderr: expect.stringMatching(/^1 warning in/m),
      exitCode: 0,
    });
});

test.each([
  ['{"failon":"error"}', '`failon` is not a setting. Did you mean `failOn`?'],
  [
    '{"kinds":{"stale-reed":"off"}}',
    '`stale-reed` is not a kind of finding. Did you mean `stale-read`?',
  ],
  [
    '{"kinds":{"stale-read":"warn"}}',
    '`kinds.stale-read` is "warn", but must be "error" | "warning" | "off".',
  ],
  ['{"include":"three"}', '`include` is "three", but must be a list.'],
  ['{"include":', 'Cannot read'],
  ['[]', 'It must hold a JSON object'],
])('%s is refused with its cause', (text, cause) => {
  expect(() => settingsFor(makeProject({ [SETTINGS]: text }))).toThrow(cause);
});

test('settings that Windows saved mean the same', () => {
  const text = '\uFEFF{\r\n"failOn": "error"\r\n}\r\n';
  for (const encoding of ['utf8', 'utf16le'] as const)
    expect(settingsFor(makeProject({ [SETTINGS]: Buffer.from(text, encoding) })).failOn).toBe(
      'error',
    );
});

test("the JSON Schema is up to date (npm run schema), and takes the manual's example alone", () => {
  const schema = readFileSync(CONFIG_SCHEMA_FILE, 'utf8');
  expect(schema).toBe(generateConfigSchema());
  const validate = new Ajv().compile(JSON.parse(schema));
  const example = JSON.parse(/```json\n([^`]+)/.exec(read(root, 'docs/ci.md'))![1]);
  expect(validate(example)).toBe(true);
  expect(validate({ ...example, kinds: { 'stale-reed': 'off' } })).toBe(false);
});
