import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { execute, makeProject, node, root } from '../support/project.ts';
import { BUG, BUGGY, earlyRead, ESM, readRun, startJob, traced, WIPE, wipeIn } from './support.ts';

const tool = (name: string) => join(root, 'node_modules/.bin', name);

test('npm test: child processes and workers merge into one run, and npm is left alone', async () => {
  const folder = makeProject({
    'package.json': { scripts: { test: 'node first.js && node main.js' } },
    'first.js': BUGGY,
    'child.mjs': BUGGY,
    'spawned.js': BUGGY,
    'worker.mjs': `${BUG}new Sales();`,
    'terminated.js': `${BUG}new Sales(); require('worker_threads').parentPort.postMessage(1); for (;;);`,
    'main.js': `
      const { execSync, fork } = require('child_process');
      const { Worker } = require('worker_threads');
      execSync('node spawned.js');
      fork('./child.mjs');
      new Worker('./worker.mjs');
      const endless = new Worker('./terminated.js').on('message', () => endless.terminate());`,
  });
  const run = await traced(folder, '--include', '**', '--', 'npm', 'test', '--silent');
  const files = ['child.mjs', 'first.js', 'spawned.js', 'terminated.js', 'worker.mjs'];
  expect(run).toMatchObject({ exitCode: 0, stdout: 'sales undefined\n'.repeat(2) });
  expect(run.findings).toEqual(files.map((file) => earlyRead(file)));
  expect(run.trace.files.map(({ path }) => path).filter((path) => path.includes('/'))).toEqual([]);
  expect(run.trace.run.title).toBe('npm test --silent');
});

test('a script that sets NODE_OPTIONS is traced, and keeps its options', async () => {
  const folder = makeProject({
    'package.json': { scripts: { start: 'NODE_OPTIONS=--title=shop node main.js' } },
    'main.js': `${BUG}new Sales(); console.log(process.title);`,
  });
  const run = await traced(folder, '--', 'npm', 'start', '--silent');
  expect(run).toMatchObject({ stdout: 'shop\n', findings: [earlyRead('main.js')] });
});

test('under `run FILE`, a fork and a worker may be TypeScript too', async () => {
  const folder = makeProject({
    ...ESM,
    'child.ts': `${BUGGY}enum A {}`,
    'worker.ts': `${BUGGY}enum A {}`,
    'main.ts': `import { fork } from 'node:child_process'; import { Worker } from 'node:worker_threads';
      fork('./child.ts'); new Worker(new URL('worker.ts', import.meta.url));`,
  });
  const { findings } = await traced(folder, 'main.ts');
  expect(findings).toEqual([earlyRead('child.ts'), earlyRead('worker.ts')]);
});

test.each(['sourceMap', 'inlineSourceMap'])(
  'compiled output with %s leads back to the source',
  async (option) => {
    const folder = makeProject({
      ...ESM,
      'tsconfig.json': {
        compilerOptions: {
          rootDir: 'src',
          outDir: 'dist',
          module: 'NodeNext',
          noCheck: true,
          [option]: true,
        },
      },
      'src/app.ts': `import { Sales } from './sales.js';\ntype A = 1;\n\nnew Sales();\nconsole.log(new Error().stack!.split('\\n')[1]);`,
      'src/sales.ts': `interface Region {\n}\n${BUG}export { Sales };`,
    });
    await node(folder, join(root, 'node_modules/typescript/bin/tsc'));
    for (const flags of [[], ['--enable-source-maps']]) {
      const run = await traced(
        folder,
        '--',
        process.execPath,
        ...flags,
        join(folder, 'dist/app.js'),
      );
      expect(run.stdout).toBe((await node(folder, ...flags, 'dist/app.js')).stdout);
      expect(run.findings).toEqual([earlyRead('src/sales.ts', 8)]);
      expect(run.trace.imports).toEqual([{ from: 'src/app.ts', to: 'src/sales.ts' }]);
      expect(run.text).not.toContain(folder);
    }
  },
);

describe.each(['module', 'commonjs'])('tsx in a package of type %s', (type) => {
  test('gets the instrumented TypeScript, and stays in charge of it', async () => {
    const folder = makeProject({
      'package.json': { type },
      'tsconfig.json': { compilerOptions: { useDefineForClassFields: false } },
      'sales.ts': `${BUG}export { Sales };`,
      'main.ts': `${WIPE}import { Sales } from './sales'; new Sales();
        console.log(new Error().stack!.split('\\n')[1]);`,
    });
    const plain = await execute(tool('tsx'), ['main.ts'], { cwd: folder });
    const run = await traced(folder, '--', tool('tsx'), 'main.ts');
    expect(plain.stdout).toMatch(/^bound\n.*main.ts:9:21/);
    expect(run.stdout).toBe(plain.stdout);
    expect(run.findings).toEqual([earlyRead('sales.ts')]);
    expect(run.trace.sites).toContainEqual(
      expect.objectContaining({ kind: 'field', name: 'model', bare: true }),
    );
    expect(run.trace.imports).toEqual([{ from: 'main.ts', to: 'sales.ts' }]);
  });

  test.each([true, false])(
    'takes --fields both when its own setting is %s',
    async (useDefineForClassFields) => {
      const folder = makeProject({
        'package.json': { type },
        'tsconfig.json': { compilerOptions: { useDefineForClassFields } },
        'main.ts': WIPE,
      });
      const args = ['run', '--fields', 'both', '--out', 'trace.json', '--', tool('tsx'), 'main.ts'];
      const { stdout } = await node(folder, join(root, 'dist/cli/main.js'), ...args);
      expect(stdout).toBe('undefined\nbound\n');
      expect(readRun(folder, 'trace.define.json').findings).toEqual([wipeIn('main.ts')]);
      expect(readRun(folder, 'trace.assign.json').findings).toEqual([]);
    },
  );
});

test('mocha, on JavaScript and through tsx', async () => {
  const spec = `${BUG}it('builds', () => void new Sales());`;
  const folder = makeProject({ 'a.spec.js': spec, 'b.spec.mjs': spec, 'c.spec.ts': spec }, ['tsx']);
  const run = await traced(folder, '--', tool('mocha'), '--import=tsx', '*.spec.*');
  expect(run.stdout).toContain('3 passing');
  expect(run.findings).toEqual(
    ['a.spec.js', 'b.spec.mjs', 'c.spec.ts'].map((file) => earlyRead(file)),
  );
});

test('node --test', async () => {
  const folder = makeProject({
    'a.test.mjs': `${BUG}import test from 'node:test'; test('a', () => void new Sales());`,
    'b.test.cjs': `${BUG}require('node:test')('b', () => { new Sales(); throw new Error(); });`,
  });
  const run = await traced(folder, '--', process.execPath, '--test');
  expect(run.stdout).toMatch(/pass 1\n.*fail 1/);
  expect(run.exitCode).toBe(1);
  expect(run.findings).toEqual([earlyRead('a.test.mjs'), earlyRead('b.test.cjs')]);
});

test("a compiler's require hook gets the file as it is written", async () => {
  const folder = makeProject(
    {
      'hook.js': `const ts = require('typescript');
        const load = require.extensions['.js'];
        require.extensions['.ts'] = (module, fileName) => {
          const compile = module._compile;
          module._compile = (code) => {
            console.log(code.length);
            const compilerOptions = { target: 'ES2022', inlineSourceMap: true };
            return compile.call(module, ts.transpileModule(code, { fileName, compilerOptions }).outputText, fileName);
          };
          load(module, fileName);
        };`,
      'main.ts': `type A =\n1;\n${BUGGY}`,
    },
    ['typescript'],
  );
  const run = await traced(folder, '--', process.execPath, '-r', './hook.js', 'main.ts');
  expect(run.stdout).toBe(`${BUGGY.length + 12}\nsales undefined\n`);
  expect(run.findings).toEqual([earlyRead('main.ts', 8)]);
});

describe('node --import initrace/register', () => {
  const onlyRun = (folder: string) => {
    const names = readdirSync(join(folder, '.initrace')).filter((name) => name.endsWith('.json'));
    expect(names).toHaveLength(1);
    return readRun(folder, `.initrace/${names[0]}`);
  };

  test('reports on exit, with its child processes and workers', async () => {
    const folder = makeProject(
      {
        ...ESM,
        'child.js': BUGGY,
        'worker.js': `${BUG}new Sales();`,
        'main.ts': `${BUGGY}import { fork } from 'node:child_process'; const code: number = 4;
          import { Worker } from 'node:worker_threads';
          new Worker('./worker.js').on('exit', () => fork('child.js').on('exit', () => process.exit(code)));`,
      },
      ['initrace'],
    );
    const outcome = await node(folder, '--import', 'initrace/register', 'main.ts');
    expect(outcome).toMatchObject({ stdout: 'sales undefined\n'.repeat(2), exitCode: 4 });
    expect(outcome.stderr.match(/The trace is in \.initrace/g)).toHaveLength(1);
    expect(outcome.stderr).toContain('read-before-init');
    expect(onlyRun(folder).findings).toEqual([
      earlyRead('child.js'),
      earlyRead('main.ts'),
      earlyRead('worker.js'),
    ]);
  });

  test.each([
    ['initrace/register', 'tsx'],
    ['tsx', 'initrace/register'],
  ])('works as --import %s --import %s', async (first, second) => {
    const folder = makeProject({ ...ESM, 'main.ts': `${BUGGY}enum A {}` }, ['initrace', 'tsx']);
    const { stdout } = await node(folder, '--import', first, '--import', second, 'main.ts');
    expect(stdout).toBe('sales undefined\n');
    expect(onlyRun(folder).findings).toEqual([earlyRead('main.ts')]);
  });

  test('reports, and leaves its trace on disk, when Ctrl-C ends the program', async () => {
    const program = `${BUG}new Sales(); console.log('ready'); setInterval(() => {}, 1000);`;
    const folder = makeProject({ 'main.js': program }, ['initrace']);
    const job = startJob(folder, ['--import', 'initrace/register', 'main.js']);
    await job.printed('ready');
    job.pressCtrlC();
    const { exitCode, stderr } = await job.ended;
    expect(exitCode).toBe('SIGINT');
    expect(stderr).toMatch(/read-before-init[^]*The trace is in \.initrace/);
    expect(onlyRun(folder).findings).toEqual([earlyRead('main.js')]);
  });
});
