import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, execute, makeProject } from '../support/project.ts';
import {
  bin,
  cleanEnv,
  cycle,
  earlyRead,
  eventually,
  lateUse,
  lateUseIn,
  library,
  onlyRun,
  readRun,
  reports,
  runFiles,
  startNode,
  tsconfig,
} from './support.ts';

const vitest = [bin('vitest/vitest.mjs'), 'run', '--maxWorkers=2'];

const tests = {
  'sales.test.ts': `import { describe, expect, test, vi } from 'vitest';
import { Memo } from './src/memo';
import { SalesReport } from './src/sales';
vi.mock('./src/memo', () => ({ Memo: class { text = 'mocked'; } }));
test('mocks', () => expect(new Memo('').text).toBe('mocked'));
describe('sales', () => {
  test('has a heading', () => {
    vi.useFakeTimers();
    expect(new SalesReport().heading).toBe('sales undefined');
  });
  test('keeps its lines', () => {
    try { new SalesReport().fail(); } catch (error) { expect(error.stack).toContain('sales.ts:11:11'); }
    expect.assertions(1);
  });
});
`,
  'memo.test.ts': `import { test } from 'vitest';
import { Memo } from './src/memo';
test('writes a memo', () => void new Memo('kept'));
`,
};

const config = (test = {}, options = {}) => ({
  'vitest.config.mjs': `import initrace from 'initrace/vite';
    export default { plugins: [initrace(${JSON.stringify(options)})], test: ${JSON.stringify(test)} };`,
});

const project = (files: object) =>
  makeProject({ ...reports, ...tsconfig(true), ...tests, ...files }, ['initrace', 'vitest']);

const run = (cwd: string, ...args: string[]) =>
  execute(process.execPath, args, { cwd, env: cleanEnv });

const byFile = (findings) => findings.toSorted((a, b) => a.at.file.localeCompare(b.at.file));
const bothFindings = [
  { kind: 'write-clobbered', test: 'memo.test.ts > writes a memo', count: 1 },
  { ...earlyRead, test: 'sales.test.ts > sales > has a heading', count: 2 },
];

test.each(['forks', 'threads', 'vmThreads'])(
  'a finding names its test, in the pool %s',
  async (pool) => {
    const folder = project(config({ pool }));
    const { stdout, stderr, exitCode } = await run(folder, ...vitest);

    expect(exitCode, stdout + stderr).toBe(0);
    expect(stderr).toContain('sales.test.ts > sales > has a heading');
    expect(stderr).toContain('The trace is in .initrace');
    expect(byFile(onlyRun(folder).findings)).toMatchObject(bothFindings);
  },
);

test.each([
  ['the plugin', config()],
  ['no configuration', {}],
  [
    'projects',
    {
      'vitest.config.mjs': `export default { test: { projects: [
    { test: { name: 'a', include: ['memo.test.ts'], pool: 'threads' } },
    { test: { name: 'b', include: ['sales.test.ts'] } },
  ] } };`,
    },
  ],
])('initrace run makes one run of the tests, with %s', async (_, files) => {
  const folder = project(files);
  const flags = ['--out', 'run.json', '--fail-on', 'error'];
  const { stdout, stderr, exitCode } = await run(
    folder,
    cli,
    'run',
    ...flags,
    '--',
    'node',
    ...vitest,
  );

  expect(stdout).toContain('4 passed');
  expect(exitCode).toBe(1);
  expect(stderr.match(/error.*write-clobbered/g)).toHaveLength(1);
  expect(byFile(readRun(join(folder, 'run.json')).findings)).toMatchObject(bothFindings);
  expect(runFiles(folder)).toEqual([]);
});

test('initrace run finds a Vitest that another tool starts with require(), as ng test does', async () => {
  const folder = project({
    'tool.cjs': "require('vitest/node').startVitest('test', ['sales'], { watch: false });",
  });
  const flags = ['--out', 'run.json'];
  const { stdout, stderr } = await run(folder, cli, 'run', ...flags, '--', 'node', 'tool.cjs');

  expect(stdout, stderr).toContain('3 passed');
  expect(readRun(join(folder, 'run.json')).findings).toMatchObject([bothFindings[1]]);
});

test('a file that throws on import is traced, as are included packages, with a runner of one’s own', async () => {
  const folder = project({
    ...cycle,
    ...library,
    ...config({ include: ['*.spec.js'], runner: './runner.js' }, { include: 'widgets' }),
    'runner.js': `import { TestRunner } from 'vitest';
      export default class extends TestRunner {
        onBeforeRunTask(task) { globalThis.ownRunner = true; return super.onBeforeRunTask(task); }
      }`,
    'cycle.spec.js': "import './src/shape';",
    'widget.spec.js': `import { expect, test } from 'vitest';
      import { Widget } from 'widgets';
      test('widget', () => expect([new Widget().size, globalThis.ownRunner]).toEqual([1, true]));`,
  });
  const { stdout } = await run(folder, ...vitest);

  expect(stdout).toMatch(/Tests +1 passed/);
  const { trace, findings } = onlyRun(folder);
  expect(findings).toMatchObject([{ kind: 'class-before-init', test: 'cycle.spec.js' }]);
  expect(trace.imports).toContainEqual({ from: 'src/shape.js', to: 'src/circle.js' });
  expect(trace.files.map((file) => file.path)).toContain('node_modules/widgets/index.js');
});

test.each([
  ['define', false, ['write-clobbered']],
  ['assign', true, []],
])('--fields %s overrules the tsconfig', async (fields, defines, kinds) => {
  const folder = project(tsconfig(defines));
  const flags = ['--out', 'run.json', '--fields', fields];
  const { stderr, exitCode } = await run(
    folder,
    cli,
    'run',
    ...flags,
    '--',
    'node',
    ...vitest,
    'memo',
  );

  expect(exitCode, stderr).toBe(0);
  const { trace, findings } = readRun(join(folder, 'run.json'));
  expect(trace.run.fields).toBe(fields);
  expect(trace.classes.map(({ name }) => name)).toContain('Memo');
  expect(findings.map(({ kind }) => kind)).toEqual(kinds);
});

test('a use after construction is reported, with its test', async () => {
  const folder = project({ ...config({ globals: true }), 'table.test.js': lateUse });
  expect((await run(folder, ...vitest, 'table')).exitCode).toBe(0);
  expect(onlyRun(folder).findings).toMatchObject([lateUseIn('table.test.js')]);
});

test('in watch mode, each round is a run of its own', async () => {
  const folder = project(config());
  const watcher = startNode(folder, vitest[0], 'watch', 'memo');
  await eventually(() => expect(watcher.output()).toContain('write-clobbered'));
  await eventually(() => expect(watcher.output()).toContain('Waiting for file changes'));

  const fixed = reports['src/memo.ts'].replace('// @ts-ignore\n', 'declare');
  await eventually(() => {
    // The watcher may not have reached the file yet.
    if (!watcher.output().includes('RERUN')) writeFileSync(join(folder, 'src/memo.ts'), fixed);
    expect(watcher.output()).toContain('No findings in 1 construction');
  });
});
