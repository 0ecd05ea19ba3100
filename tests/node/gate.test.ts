/** A gate passes only on what it saw. */
import { chmodSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { installedTogether } from '../../scripts/installed.ts';
import { cli, execute, initrace, makeProject, node } from '../support/project.ts';
import { BUGGY, earlyRead, readRun, traced, wipeIn, WIPE } from './support.ts';

const OK = 'class Ok { a = 1 } new Ok();\n';
const CHILDREN = `${OK}const cp = require('node:child_process'), { Worker, SHARE_ENV } = require('node:worker_threads');\n`;
const bugs = (...names: string[]) => Object.fromEntries(names.map((name) => [`${name}.js`, BUGGY]));
const findingsIn = (files: object) =>
  Object.keys(files)
    .map((file) => earlyRead(file))
    .sort();

test('children and workers are traced whatever environment they get', async () => {
  const files = bugs('fork', 'sync', 'shell', 'promised', 'worker', 'shared', 'cleared');
  const folder = makeProject({
    ...files,
    'main.js': `${CHILDREN}const { PATH } = process.env;
      cp.fork('fork.js', { env: { PORT: '1' } });
      cp.spawnSync(process.execPath, ['sync.js'], { env: { ...process.env, NODE_OPTIONS: '--no-warnings' } });
      cp.execSync('NODE_OPTIONS= node shell.js', { env: { PATH } });
      require('node:util').promisify(cp.execFile)('node', ['promised.js'], { env: { PATH } });
      new Worker('./worker.js', { env: {} });
      process.env = { PATH };
      cp.execFileSync('node', ['cleared.js']);
      new Worker('./shared.js', { env: SHARE_ENV, execArgv: [] });`,
  });
  const run = await traced(folder, 'main.js');
  expect(run.findings).toEqual(findingsIn(files));
  expect(run.trace.run.gaps).toBeUndefined();
});

test('a child finds the environment that it was given, and its own children are traced', async () => {
  const folder = makeProject({
    'main.js': `${CHILDREN}cp.fork('child.js', { env: { PORT: '1', NODE_OPTIONS: '--no-warnings' } })
      .on('exit', () => new Worker('./child.js', { env: { A: '1' } }));`,
    'child.js': `${CHILDREN}console.log(process.env); cp.execFileSync(process.execPath, ['bug.js']);`,
    ...bugs('bug'),
  });
  const run = await traced(folder, 'main.js');
  expect(run.stdout).toBe((await node(folder, 'main.js')).stdout);
  expect(run.findings).toEqual([earlyRead('bug.js')]);
  const registered = await node(
    folder,
    '--import',
    join(cli, '../../tracer/hosts/node/register.js'),
    'main.js',
  );
  expect(registered.stderr).toContain('bug.js:6');
});

test('a script file may set NODE_OPTIONS, and where that cannot be mended the trace says so', async () => {
  const folder = makeProject({
    'ok.js': `${OK}console.log(process.title, process.argv0, process.env.PATH);`,
    'test.sh': '#!/bin/sh\nnode ok.js\nexport NODE_OPTIONS=--title=shop\nnode ok.js\nnode bug.js',
    'by-path.sh': `node ok.js\nNODE_OPTIONS=--title=shop ${process.execPath} bug.js`,
    ...bugs('bug'),
  });
  chmodSync(join(folder, 'test.sh'), 0o755);
  const run = await traced(folder, '--', './test.sh');
  expect(run.stdout).toBe((await execute('./test.sh', [], { cwd: folder })).stdout);
  expect(run.findings).toEqual([earlyRead('bug.js')]);
  expect(run.trace.run.gaps).toBeUndefined();

  const missed = await traced(folder, '--fail-on', 'error', '--', 'sh', 'by-path.sh');
  expect(missed.exitCode).toBe(1);
  expect(missed.trace.run.gaps).toEqual([
    expect.stringMatching(/^by-path.sh replaces NODE_OPTIONS/),
  ]);
});

test('a child that outlives the run makes the trace incomplete', async () => {
  const folder = makeProject({
    // It waits for the trace, which is written when the run has ended.
    'late.js': `setInterval(() => require('node:fs').existsSync('trace.json') && process.exit(), 50); setTimeout(process.exit, 60000);`,
    'main.js': `${CHILDREN}cp.spawn(process.execPath, ['late.js'], { stdio: 'inherit' }).unref();`,
  });
  const run = await traced(folder, '--fail-on', 'error', 'main.js');
  expect(run.exitCode).toBe(1);
  expect(run.trace.run.gaps).toEqual([expect.stringMatching(/outlived the command/)]);
});

test('a child that crashes or is killed is a gap, unless its parent stopped it or a test judged it', async () => {
  const main = `${CHILDREN}cp.fork('crash.js'); cp.fork('killed.js');
    const server = cp.fork('server.js').on('message', () => server.kill());`;
  const folder = makeProject({
    'crash.js': `throw new Error('db down');`,
    'killed.js': `process.kill(process.pid, 'SIGKILL');`,
    'server.js': `process.send('ready'); setInterval(() => {}, 1000);`,
    'main.js': main,
    'main.test.js': main,
  });
  const run = await traced(folder, 'main.js');
  expect(run.trace.run.gaps?.sort()).toEqual([
    'The process of crash.js crashed.',
    'The process of killed.js was killed.',
  ]);
  expect((await traced(folder, 'main.test.js')).trace.run.gaps).toBeUndefined();
});

describe('--fields both through a require hook', () => {
  const both = (folder: string) =>
    initrace(
      folder,
      'run',
      '--fields',
      'both',
      '--fail-on',
      'error',
      '--out',
      't.json',
      '--',
      'node',
      'index.js',
    );
  const tsconfig = {
    compilerOptions: { target: 'es2020', module: 'commonjs', types: [], lib: ['es2020'] },
  };
  const project = (hook: string) => {
    const folder = makeProject({
      'tsconfig.json': tsconfig,
      'index.js': `${OK}${hook}; require('./main.ts'); require('./later.ts');`,
      'main.ts': `${WIPE}declare const console: any; export interface Row { id: number }\nconsole.log(/main.ts:\\d+/.exec(new Error().stack!)![0]);`,
      'later.ts': `import { Row } from './main'; export const row: Row = { id: 1 };`,
    });
    symlinkSync(
      installedTogether('ts-node@10.9.2', 'typescript@5.9.3'),
      join(folder, 'node_modules'),
    );
    return folder;
  };
  const byHand = (read: string) => `const files = require('node:fs'), ts = require('typescript');
    require.extensions['.ts'] = (module, file) => module._compile(ts.transpile(${read}, { target: 'es2020', module: 'commonjs' }), file)`;

  test('ts-node, with its type check on', async () => {
    const folder = project(`require('ts-node/register')`);
    const run = await both(folder);
    expect(run).toMatchObject({ stdout: 'undefined\nmain.ts:9\nbound\nmain.ts:9\n', exitCode: 1 });
    const { findings, trace } = readRun(folder, 't.define.json');
    expect(findings).toEqual([wipeIn('main.ts')]);
    expect(trace.run.gaps).toBeUndefined();
  });

  test('a hook that reads the file itself, and has a target of its own', async () => {
    const folder = project(byHand(`files.readFileSync(file, 'utf8')`));
    writeFileSync(join(folder, 'tsconfig.json'), '{ "compilerOptions": { "target": "es5" } }');
    writeFileSync(join(folder, 'later.ts'), 'class Rows extends Map { size2 = 0; } new Rows();');
    const run = await both(folder);
    expect(run.stderr).not.toContain('TypeError');
    expect(run.stdout).toMatch(/^undefined\n.*\nbound\n/);
  });

  test('there is no all-clear if the hook cannot be given the changed text', async () => {
    const run = await both(project(byHand(`files.readFileSync(files.openSync(file), 'utf8')`)));
    expect(run.exitCode).toBe(1);
    expect(run.stderr).toContain('cannot change later.ts, main.ts');
    expect(run.stderr).not.toContain('No differences');
  });
});
