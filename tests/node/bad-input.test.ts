import { describe, expect, test } from 'vitest';
import { initrace, makeProject, node } from '../support/project.ts';
import { BUGGY, earlyRead, ESM, traced } from './support.ts';

const withTsconfig = (text: string) => ({ 'main.ts': BUGGY, 'tsconfig.json': text });
const BROKEN = 'class A {\n  x = (1 + ;\n}\n';

test.each<[string, Record<string, unknown>, string[], RegExp]>([
  ['a missing file', {}, ['gone.ts'], /gone\.ts: there is no such file/],
  ['a folder', { 'src/a.ts': '' }, ['src'], /src: it is a folder/],
  ['another kind of file', { 'a.py': '' }, ['a.py'], /a\.py: it is not a \.ts/],
  ['a command without --', {}, ['sh', '-c', 'true'], /initrace run -- sh -c true/],
  ['a missing command', {}, ['--', 'no-such-tool'], /no-such-tool: there is no such command/],
  ['a syntax error', { 'main.ts': BROKEN }, ['main.ts'], /main\.ts:2:12: Expression expected/],
  ['a syntax error in CommonJS', { 'main.cjs': BROKEN }, ['main.cjs'], /main\.cjs:2:12: /],
  [
    'a syntax error in an imported file',
    { ...ESM, 'main.ts': `import './lib/a.js';`, 'lib/a.ts': BROKEN },
    ['main.ts'],
    /lib\/a\.ts:2:12: /,
  ],
  ['a syntax error in an ES module', { 'main.mjs': BROKEN }, ['main.mjs'], /main\.mjs:2:12: /],
  [
    'an unfinished tsconfig',
    withTsconfig('{\n"compilerOptions": {'),
    ['main.ts'],
    /tsconfig\.json:2:\d+: /,
  ],
  ['a tsconfig that is no JSON', withTsconfig('target = 5'), ['main.ts'], /tsconfig\.json/],
  [
    'a missing base',
    withTsconfig('{"extends":"./gone.json"}'),
    ['main.ts'],
    /tsconfig\.json.*gone\.json/,
  ],
  [
    'an unknown target',
    withTsconfig('{"compilerOptions":{"target":"modern"}}'),
    ['main.ts'],
    /tsconfig\.json:1:\d+: .*--target/,
  ],
  [
    'a folder as --out',
    { 'main.js': BUGGY, 'out/a': '' },
    ['--out', 'out', 'main.js'],
    /out: it is a folder/,
  ],
  [
    'a source as --out',
    { 'main.js': BUGGY },
    ['--out', 'main.js', 'main.js'],
    /name of a source file/,
  ],
  [
    'a bad --server',
    { 'main.js': BUGGY },
    ['--server', 'ftp://', 'main.js'],
    /not the http address/,
  ],
])('%s gets one clear line and exit code 2', async (_, files, args, message) => {
  const run = await initrace(makeProject(files), 'run', ...args);
  expect(run.stderr).toMatch(message);
  expect(run.stderr).toMatch(/^initrace: .*\n$/);
  expect(run).toMatchObject({ stdout: '', exitCode: 2 });
});

test('a program may catch the failed import of a broken file', async () => {
  const folder = makeProject({
    ...ESM,
    'broken.ts': BROKEN,
    'main.ts': `${BUGGY}await import('./broken.js').catch((error) => console.log(error.name));`,
  });
  const run = await traced(folder, 'main.ts');
  expect(run).toMatchObject({ stdout: 'sales undefined\nSyntaxError\n', exitCode: 0 });
});

test('a file that cannot be instrumented runs as it is, with a warning that names it', async () => {
  const folder = makeProject({
    // Scripts may hold HTML comments, which TypeScript does not parse.
    'odd.js': `<!-- old\nclass Odd { n = 1; }\nconsole.log(new Odd().n);`,
    'main.js': `${BUGGY}require('./odd.js');`,
  });
  const run = await traced(folder, 'main.js');
  expect(run).toMatchObject({ stdout: 'sales undefined\n1\n', exitCode: 0 });
  expect(run.stderr).toContain('odd.js could not be instrumented');
  expect(run.findings).toEqual([earlyRead('main.js')]);
});

describe('initrace instrument', () => {
  test('prints code that runs untraced, and that is traced once under `run`', async () => {
    const { stdout } = await initrace(makeProject({ 'a.js': BUGGY }), 'instrument', 'a.js');
    const folder = makeProject({ 'out.js': stdout });
    expect((await node(folder, 'out.js')).stdout).toBe('sales undefined\n');
    expect((await traced(folder, 'out.js')).findings).toEqual([earlyRead('a.js')]);
  });

  test.each([
    ['gone.ts', /^initrace: Cannot read gone\.ts: there is no such file or folder\.\n$/],
    ['broken.ts', /^initrace: broken\.ts:2:12: .*\n$/],
  ])('refuses %s', async (file, message) => {
    const run = await initrace(makeProject({ 'broken.ts': BROKEN }), 'instrument', file);
    expect(run).toMatchObject({ stdout: '', stderr: expect.stringMatching(message), exitCode: 2 });
  });
});
