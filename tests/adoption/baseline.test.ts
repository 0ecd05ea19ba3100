import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { initrace, makeProject } from '../support/project.ts';
import { buggy, GIT, read, readJson, write } from './support.ts';

const FILE = 'initrace.baseline.json';
const gate = ['--baseline', FILE, '--fail-on', 'error', '--format', 'short'];
const names = (folder: string) => readJson(folder, FILE).findings.map(({ name }) => name);

test('known findings pass wherever their lines move, and a new one fails', async () => {
  const folder = makeProject({ 'main.js': buggy('Shop', 'zone') + buggy('Cart') });
  expect((await initrace(folder, 'run', '--update-baseline', 'main.js')).exitCode).toBe(0);
  expect(names(folder)).toEqual(['region', 'zone']);
  const written = read(folder, FILE);

  const moved = `// moved\n\n${buggy('Cart')}${buggy('Shop', 'zone')}`;
  write(
    folder,
    'main.js',
    moved.replaceAll('{ ', '{\n\t').replaceAll("'", '"').replaceAll('\n', '\r\n'),
  );
  const known = await initrace(folder, 'run', ...gate, 'main.js');
  expect(known.stderr).toMatch(/No new findings.*Silenced: 2 by the baseline/);
  expect(known.exitCode).toBe(0);
  await initrace(folder, 'run', '--update-baseline', 'main.js');
  expect(read(folder, FILE)).toBe(written);

  // The same mistake again, above the known one.
  const planted = moved
    .replace('this.title();', 'this.label() + this.title();')
    .replace('  title() {', "  label() { return 'at ' + this.region; }\n  title() {");
  write(folder, 'main.js', planted);
  const { stderr, exitCode } = await initrace(folder, 'run', ...gate, 'main.js');
  expect(stderr.match(/^main.js:\d+/gm)).toEqual(['main.js:5']);
  expect(exitCode).toBe(1);
});

test('an entry is gone if its code ran or was deleted, and stays if it did not run', async () => {
  const files = { 'a.js': buggy('A', 'a'), 'b.js': buggy('B', 'b'), 'c.js': buggy('C', 'c') };
  const folder = makeProject({ ...files, 'all.js': "for (const m of 'abc') require(`./${m}`);" });
  await initrace(folder, 'run', '--update-baseline', 'all.js');
  write(folder, 'a.js', files['a.js'].replace("a = 'north';", "get a() { return 'north'; }"));
  rmSync(join(folder, 'c.js'));

  const { stderr, exitCode } = await initrace(folder, 'run', ...gate, 'a.js');
  expect(stderr.match(/\w\.js no longer occurs/g)).toEqual([
    'a.js no longer occurs',
    'c.js no longer occurs',
  ]);
  expect(exitCode).toBe(0);
  await initrace(folder, 'run', '--update-baseline', 'a.js');
  expect(names(folder)).toEqual(['b']);
});

test("two packages share the root's baseline, and their traces merge with all findings", async () => {
  const folder = makeProject({
    ...GIT,
    'initrace.config.json': { baseline: FILE, failOn: 'error' },
    'packages/a/src/index.js': buggy('Cart'),
    'packages/b/src/index.js': buggy('Shop'),
  });
  for (const name of 'ab') {
    const cwd = join(folder, 'packages', name);
    await initrace(cwd, 'run', '--update-baseline', '--out', `../../${name}.json`, 'src/index.js');
  }
  const entries = readJson(folder, FILE).findings;
  const paths = ['packages/a/src/index.js', 'packages/b/src/index.js'];
  expect(entries.map(({ file }) => file)).toEqual(paths);
  expect((await initrace(folder, 'report', 'a.json', 'b.json')).exitCode).toBe(0);

  write(folder, 'none.json', { findings: [] });
  for (const traces of [['a.json', 'b.json'], ['a.json']]) {
    const sarif = await initrace(
      folder,
      'report',
      '--baseline=none.json',
      '--format=sarif',
      ...traces,
    );
    const results = JSON.parse(sarif.stdout).runs[0].results.map((result) => ({
      file: result.locations[0].physicalLocation.artifactLocation.uri,
      id: result.partialFingerprints.primaryLocationLineHash,
    }));
    expect(entries.slice(0, traces.length)).toMatchObject(results);
    expect(sarif.exitCode).toBe(1);
  }
});

test.each([
  ['missing.json', 'The baseline missing.json does not exist. --update-baseline writes it.'],
  ['package.json', 'package.json: This is not a baseline'],
  ['conflict.json', 'Cannot read conflict.json'],
])('--baseline %s stops before the program runs', async (file, cause) => {
  const files = { 'package.json': '{}', 'conflict.json': '<<<<<<< HEAD' };
  const folder = makeProject({ ...files, 'main.js': 'console.log(1)' });
  const update = file in files ? ['--update-baseline'] : [];
  const outcome = await initrace(folder, 'run', '--baseline', file, ...update, 'main.js');
  expect(outcome).toEqual({ stdout: '', stderr: expect.stringContaining(cause), exitCode: 2 });
  expect(read(folder, 'package.json')).toBe('{}');
});
