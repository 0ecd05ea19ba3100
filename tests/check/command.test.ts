import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../tracer/hosts/predict/project.ts';
import { analyze } from '../../tracer/index.ts';
import { initrace, makeProject } from '../support/project.ts';

const GRID = 'export class Grid {\n  cells = this.columns * 2;\n  columns = 4;\n}\n';
const placesIn = (root: string, options = {}) =>
  analyze(openProject({ root, ...options }).predict()).findings.map(
    ({ at }) => `${at.file}:${at.line}`,
  );

test('check runs nothing, says that it predicts, and fails the gate on a syntax error', async () => {
  const folder = makeProject({
    'grid.js': `require('node:fs').writeFileSync('ran', '');\nclass Fine { constructor(owner) { owner.add(this); } }`,
    'broken.ts': 'class {{',
  });
  const { stdout, exitCode } = await initrace(folder, 'check', '--fail-on', 'error', '--unchecked');
  expect(stdout).toContain('broken.ts:1:8: syntax error');
  expect(stdout).toMatch(/Fine +grid.js:2 +it goes to `add`/);
  expect(stdout).toContain(
    'No findings in the predicted order of 1 class, but the trace is incomplete.',
  );
  expect(exitCode).toBe(1);
  expect(existsSync(join(folder, 'ran'))).toBe(false);
  expect(await initrace(folder, 'check', '--class', 'Fien')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('Did you mean `Fine`?'),
  });
});

test('run --check predicts only what never ran, and a finding has one identity in both', async () => {
  const folder = makeProject({
    'package.json': { type: 'module' },
    'idle.js': GRID.replace('Grid', 'Idle'),
    'main.js': `${GRID}new Grid();`,
  });
  await initrace(
    folder,
    'run',
    '--check',
    '--format',
    'json',
    '--report',
    'report.json',
    'main.js',
  );
  const { findings } = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
  expect(findings.map(({ className, predicted }) => [className, predicted])).toEqual([
    ['Grid', undefined],
    ['Idle', 'certain'],
  ]);
  const checked = JSON.parse((await initrace(folder, 'check', '--format', 'json')).stdout);
  expect(checked.predicted).toBe(true);
  expect(checked.findings.map(({ id }) => id).sort()).toEqual(findings.map(({ id }) => id).sort());
});

test('components are checked at their own lines, and output and ignored files are not', () => {
  const root = makeProject({
    'package.json': {},
    '.gitignore': 'made/\n',
    'a.vue': `<template><p/></template>\n<!-- <script>x y</script> -->\n<script setup lang="ts" generic="T extends A<B>">\n${GRID}</script>`,
    'b.svelte': `<script>\n${GRID}class Lazy { twice = $derived(this.n * 2); n = $state(1); }\n</script>\n<p>{1}</p>`,
    'made/c.js': GRID,
    'dist/d.js': GRID,
    'e.js': `${GRID}//# sourceMappingURL=e.js.map\n`,
  });
  expect(placesIn(root)).toEqual(['a.vue:5', 'b.svelte:3']);
});

test("a workspace's base is found unbuilt and unlinked, and each project keeps its own semantics", () => {
  const sub = `import { Model } from '@shop/core';\nexport class User extends Model {\n  id!: number;\n}`;
  const root = makeProject({
    'tsconfig.json': { files: [], references: [{ path: 'new' }] },
    'core/package.json': { name: '@shop/core', exports: { '.': { import: './lib/esm/main.js' } } },
    'core/src/main.ts': 'export class Model { id = 1; }',
    'new/tsconfig.json': { compilerOptions: { target: 'ES2022' } },
    'new/user.ts': sub,
    'old/tsconfig.json': { compilerOptions: { target: 'ES2020' } },
    'old/user.ts': sub,
    'old/grid.ts': GRID,
  });
  expect(placesIn(root).sort()).toEqual(['new/user.ts:3', 'old/grid.ts:2']);
  expect(placesIn(root, { project: '.' })).toEqual(['new/user.ts:3']);
  expect(placesIn(root, { paths: ['old'] })).toEqual(['old/grid.ts:2']);
});

test('a cycle is entered where package.json says', () => {
  const files = {
    'src/animal.js':
      "import { Dog } from './dog.js';\nexport class Animal { static pet = () => new Dog(); }",
    'src/dog.js': "import { Animal } from './animal.js';\nexport class Dog extends Animal {}",
  };
  const from = (main: string) => placesIn(makeProject({ ...files, 'package.json': { main } }));
  expect(from('dist/animal.js')).toEqual(['src/dog.js:2']);
  expect(from('dist/dog.js')).toEqual([]);
});
