import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { cli, execute, makeProject } from '../support/project.ts';
import {
  bin,
  cleanEnv,
  earlyRead,
  lateUse,
  lateUseIn,
  onlyRun,
  readRun,
  reports,
  runFiles,
  tsconfig,
} from './support.ts';

const jest = [bin('jest/bin/jest.js'), '--cacheDirectory=.cache', '--no-watchman'];
const run = (cwd: string, ...args: string[]) =>
  execute(process.execPath, args, { cwd, env: cleanEnv });

/** CommonJS for babel-jest, Jest's default. */
const scripts = {
  'sales.js': `class Report {
  constructor() { this.heading = this.title(); }
}
module.exports = class SalesReport extends Report {
  region = 'north';
  title() { return 'sales ' + this.region; }
  fail() { throw new Error('on line 7'); }
};
`,
  'sales.test.js': `const SalesReport = require('./sales');
const Clock = require('./clock');
jest.mock('./clock', () => class { time = 0; constructor() { this.zone = 'UTC'; } }, { virtual: true });
test('mocks are hoisted', () => expect(new Clock().time).toBe(0));
describe('sales', () => {
  test('has a heading', () => {
    jest.useFakeTimers();
    expect(new SalesReport().heading).toBe('sales undefined');
  });
  test('keeps its lines', () => {
    try { new SalesReport().fail(); } catch (error) { expect(error.stack).toContain('sales.js:7:18'); }
    expect.assertions(1);
  });
});
`,
  'again.test.js': `test('again', () => {
  jest.resetModules();
  new (require('./sales'))();
});
`,
};
const inSales = { kind: 'read-before-init', field: 'region', at: { file: 'sales.js', line: 6 } };

test('one line traces a project with babel-jest, also from the cache and with coverage', async () => {
  const folder = makeProject(
    { ...scripts, 'jest.config.js': "module.exports = { runner: 'initrace/jest' };" },
    ['initrace'],
  );
  for (const flags of [[], [], ['--coverage']]) {
    const { stderr, exitCode } = await run(folder, ...jest, 'sales', ...flags);
    expect(exitCode, stderr).toBe(0);
    expect(stderr).toContain('sales.test.js > sales > has a heading');
    const { trace, findings } = readRun(runFiles(folder).sort().at(-1)!);
    expect(findings).toMatchObject([{ ...inSales, count: 2 }]);
    expect(trace.classes.at(-1)!.chain.map(({ name }) => name)).toEqual(['Report', 'SalesReport']);
  }
  expect(runFiles(folder)).toHaveLength(3);
});

test('initrace run -- npm test needs no configuration, and merges the workers', async () => {
  const test = 'jest --cacheDirectory=.cache --no-watchman --maxWorkers=2';
  const folder = makeProject({ ...scripts, 'package.json': { scripts: { test } } });
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(bin('jest/bin/jest.js'), join(folder, 'node_modules/.bin/jest'));
  const { stderr, exitCode } = await run(folder, cli, 'run', '--', 'npm', 'test');

  expect(exitCode, stderr).toBe(0);
  expect(onlyRun(folder).findings).toMatchObject([{ ...inSales, count: 3 }]);
});

test('ts-jest still lowers the fields and checks the types', async () => {
  const folder = makeProject(
    {
      ...reports,
      ...tsconfig(false),
      'jest.config.json': { preset: 'ts-jest', runner: 'initrace/jest' },
      'globals.d.ts': 'declare const test: (name: string, run: () => void) => void, expect: any;',
      'sales.test.ts': `import { Memo } from './src/memo';
import { SalesReport } from './src/sales';
test('typed', () => {
  const report = new SalesReport();
  expect(report.region.split('').map((letter) => letter.length)).toHaveLength(5);
  expect(new Memo('kept').text).toBe('kept');
  try { report.fail(); } catch (error: any) { expect(error.stack).toContain('sales.ts:11:11'); }
  expect.assertions(3);
});
`,
      'wrong.test.ts': "export class Wrong { size: number = 'large'; }\ntest('wrong', () => {});",
    },
    ['initrace', 'ts-jest', 'typescript'],
  );
  const { stderr } = await run(folder, ...jest, '--runInBand');

  expect(stderr).toMatch(/Test Suites: 1 failed, 1 passed/);
  expect(stripVTControlCharacters(stderr)).toMatch(/wrong\.test\.ts:1:22.*TS2322/);
  expect(onlyRun(folder).findings).toMatchObject([{ ...earlyRead, test: 'sales.test.ts > typed' }]);
});

test('setup files, included packages and a file that throws on import are traced', async () => {
  const runner = ['initrace/jest', { include: ['widgets'] }];
  const folder = makeProject(
    {
      'package.json': { jest: { runner, setupFiles: ['./setup.js'], transform: {} } },
      'node_modules/widgets/index.js': 'module.exports = class Widget { size = 1; };',
      'setup.js': "new (require('widgets'))();",
      'shape.js': "require('./circle');\nexports.Shape = class Shape {};",
      'circle.js': "const { Shape } = require('./shape');\nclass Circle extends Shape {}",
      'cycle.test.js': "require('./shape');",
    },
    ['initrace'],
  );
  expect((await run(folder, ...jest)).exitCode).toBe(1);

  const { trace, findings } = onlyRun(folder);
  expect(findings).toMatchObject([{ kind: 'class-before-init', test: 'cycle.test.js' }]);
  expect(trace.imports).toContainEqual({ from: 'shape.js', to: 'circle.js' });
  expect(trace.classes.map(({ name }) => name)).toContain('Widget');
});

test('a use after construction is reported, with its test', async () => {
  const folder = makeProject(
    { 'jest.config.json': { runner: 'initrace/jest' }, 'table.test.js': lateUse },
    ['initrace'],
  );
  expect((await run(folder, ...jest)).exitCode).toBe(0);
  expect(onlyRun(folder).findings).toMatchObject([lateUseIn('table.test.js')]);
});

test('native ES modules are traced', async () => {
  const folder = makeProject(
    {
      'package.json': { type: 'module', jest: { runner: 'initrace/jest' } },
      'early.js': 'export class Early { a = this.b; b = 1; }',
      'early.test.js':
        "import { Early } from './early.js';\ntest('early', () => void new Early());",
    },
    ['initrace'],
  );
  const { stderr, exitCode } = await run(folder, '--experimental-vm-modules', ...jest);

  expect(exitCode, stderr).toBe(0);
  expect(onlyRun(folder).findings).toMatchObject([{ field: 'b', test: 'early.test.js > early' }]);
});

test.each([
  [{ transform: { '\\.js$': 'initrace/jest' } }, "add `runner: 'initrace/jest'`"],
  [{ runner: ['initrace/jest', { includes: [] }] }, 'option "includes" is not one of include,'],
])('a mistake in the configuration is named: %j', async (config, message) => {
  const folder = makeProject({ ...scripts, 'jest.config.json': config }, ['initrace']);
  const { stderr, exitCode } = await run(folder, ...jest);

  expect(exitCode).toBe(1);
  expect(stderr).toContain(message);
});
