import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { missingName } from '../../tracer/syntax/missing-value.ts';
import { initrace, makeProject } from '../support/project.ts';

const project = (files: Record<string, string>) =>
  makeProject({
    'package.json': { type: 'module' },
    'node_modules/stage/package.json': { name: 'stage', type: 'module', main: 'index.js' },
    'node_modules/stage/index.js': `export class App {
  async init() { this.renderer = {}; }
  get canvas() { return this.renderer.canvas; }
}`,
    'node_modules/fill/index.js':
      'exports.fill = function fill(to, key, value) { to[key] = value; };',
    ...files,
  });

test('a crash in a package leads to the question, which needs no --include', async () => {
  const folder = project({ 'main.js': "import { App } from 'stage';\nnew App().canvas;" });
  const run = await initrace(folder, 'run', 'main.js', 'two words');
  const command = "initrace why App.renderer main.js 'two words'";
  expect(run.stderr).toContain(`\n  ${command}\n`);

  const why = await initrace(folder, 'why', '--out', 'why.json', 'App.renderer', 'main.js');
  expect(why.exitCode).toBe(1);
  expect(why.stderr).toContain('  get canvas() { return this.renderer.canvas; }\n');
  expect(why.stderr).toContain(
    'Nothing ever set it. `App.init()` would have (node_modules/stage/index.js:2)',
  );
  const [report, svg] = await Promise.all([
    initrace(folder, 'report', '--member', 'App.renderer', 'why.json'),
    initrace(folder, 'export', '--format', 'svg', 'why.json'),
  ]);
  expect(report.stdout).toContain('Nothing ever set it.');
  expect(svg.stdout).toContain('History of App.renderer');
});

test("follows an import, a variable of the environment and a package's write by key through a command", async () => {
  const folder = project({
    'size.js': 'export let PORT = 1;\nexport const grow = () => PORT++;',
    'main.js': `import { PORT as port, grow } from './size.js';
import { fill } from 'fill';
grow();
console.log(port, process.env.PORT);
fill(process.env, 'PORT', 80);`,
  });
  const flags = ['--format', 'json', '--report', 'answer.json'];
  const { stdout } = await initrace(folder, 'why', ...flags, 'PORT', '--', 'node', 'main.js');
  expect(stdout).toBe('2 undefined\n');
  const { histories } = JSON.parse(readFileSync(join(folder, 'answer.json'), 'utf8'));
  const told = histories.map(({ subject, events }) => [
    subject,
    ...events.map(({ op, value, at }) => `${op} ${value} ${at.file}:${at.line}`),
  ]);
  expect(told).toEqual([
    ['process.env.PORT', 'read undefined main.js:4', 'write "80" node_modules/fill/index.js:1'],
    ['PORT', 'write 1 size.js:1', 'read 1 size.js:2', 'write 2 size.js:2', 'read 2 main.js:4'],
  ]);
});

test('notices a change by other code after the last event', async () => {
  const folder = project({
    'main.js': `class A {}
globalThis.a = new A();
console.log(a.size);
setTimeout(new Function('a.si' + 'ze = 1'), 50);`,
  });
  const { stderr } = await initrace(folder, 'why', 'size', 'main.js');
  expect(stderr).toContain('Code that is not traced sets it later, to `1`.');
});

test.each([
  [['a.b.c', 'main.js'], 'Cannot follow "a.b.c"'],
  [['cache', '--open', 'main.js'], 'Flags go before the name'],
])('refuses %j', async (args, message) => {
  const { stderr, exitCode } = await initrace(project({}), 'why', ...args);
  expect([stderr, exitCode]).toEqual([expect.stringContaining(message), 2]);
});

describe('the name behind a crash', () => {
  const reading = "TypeError: Cannot read properties of undefined (reading 'size')";
  // `»` marks where each frame points, innermost first.
  test.each([
    [reading, 'class A { f() { return this.other.size + this.box.»size } }', 'A.box'],
    [reading, 'class A { f() { const { box } = this; return box.»size } }', 'A.box'],
    [reading, 'let win; function f() { return win.»size }', 'win'],
    [reading, 'const f = (a, box) => box.»size; »f(1, app.config)', 'config'],
    [reading, 'process.env.LIST.»size', 'process.env.LIST'],
    [reading, 'find().»size', undefined],
    ['TypeError: this.ring is not a function', 'class A { f() { this.»ring() } }', 'A.ring'],
    ['TypeError: Cannot convert undefined or null to object', 'Object.»keys(user.roles)', 'roles'],
  ])('%s in %s', (message, marked, name) => {
    const text = marked.replaceAll('»', '');
    const frames = [...marked.matchAll(/»/g)].map(({ index }, count) => ({
      file: 'main.js',
      text,
      line: 1,
      column: index + 1 - count,
    }));
    expect(missingName(message, frames)).toBe(name);
  });
});
