import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { runFiles } from '../bundlers/support.ts';
import { cli, execute, initrace, makeProject } from '../support/project.ts';
import { BUG, BUGGY, earlyRead, readRun, startJob, traced } from '../node/support.ts';

const CLEAN = 'class Fine { n = 1; }\nnew Fine();\n';
const GATE = ['--fail-on', 'error'];
const soon = (check: () => void) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

/** Makes the rest of the process find the disk full, as far as new content goes. */
const FILL_DISK = `require('node:child_process').execFileSync('prlimit', ['--fsize=0', '--pid', process.pid]);\n`;

describe('a trace that may lack something', () => {
  test('says so in itself and in each report, and fails the gate, when it could not be saved', async () => {
    const folder = makeProject({
      'main.js': `${BUGGY.replace('console', `${CLEAN}${FILL_DISK}console`)}`,
    });
    const run = await traced(folder, ...GATE, 'main.js');
    expect(run).toMatchObject({ stdout: 'sales undefined\n', exitCode: 1, findings: [] });
    expect(run.trace.run.gaps).toEqual([expect.stringMatching(/could not be saved.*larger than/)]);
    expect(run.stderr).toMatch(/could not be saved[^]*but the trace is incomplete/);

    const sarif = await initrace(folder, 'report', 'trace.json', '--format=sarif', ...GATE);
    expect(sarif.exitCode).toBe(1);
    expect(JSON.parse(sarif.stdout).runs[0].invocations[0]).toMatchObject({
      executionSuccessful: false,
      toolExecutionNotifications: [
        { level: 'error', message: { text: expect.stringContaining('incomplete') } },
      ],
    });
  });

  test('is whole again once a later save works', async () => {
    const limit = (size: string) => FILL_DISK.replace('=0', `=${size}:`);
    const folder = makeProject({
      'main.js': `${BUG}${limit('0')}new Sales();\n${limit('unlimited')}`,
    });
    const run = await traced(folder, 'main.js');
    expect(run.findings).toEqual([earlyRead('main.js')]);
    expect(run.trace.run.gaps).toBeUndefined();
  });

  test('fails the gate when the program empties the temporary folder', async () => {
    const wipe = `require('node:fs').rmSync(JSON.parse(process.env.INITRACE_SESSION).spool, { recursive: true });`;
    const run = await traced(makeProject({ 'main.js': `${wipe}${BUGGY}` }), ...GATE, 'main.js');
    expect(run).toMatchObject({ stdout: 'sales undefined\n', exitCode: 1 });
    expect(run.stderr).toContain('Part of the trace was lost');
  });

  test('fails the gate when a process is killed while a save waits', async () => {
    // The first save is so slow that the next has to wait for a turn that never comes.
    const child = `${BUG}const { snapshot } = __initrace;
      __initrace.snapshot = () => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400), snapshot());
      ${CLEAN}new Sales(); process.kill(process.pid, 'SIGKILL');`;
    const folder = makeProject({
      'child.js': child,
      'main.js': `require('node:child_process').fork('child.js');`,
    });
    const run = await traced(folder, ...GATE, 'main.js');
    expect(run.exitCode).toBe(1);
    expect(run.trace.run.gaps).toEqual(['A process ended before it had saved all of its trace.']);
  });

  test('a file that ran untraced fails the gate until it is excluded, also among shards', async () => {
    // Scripts may hold HTML comments, which TypeScript does not parse.
    const folder = makeProject({ 'odd.js': '<!-- old', 'main.js': `${CLEAN}require('./odd.js');` });
    const run = (out: string, ...flags: string[]) =>
      initrace(folder, 'run', '--out', out, ...GATE, ...flags, 'main.js');
    expect((await run('a.json')).exitCode).toBe(1);
    expect((await run('b.json', '--exclude', 'odd.js')).exitCode).toBe(0);
    const both = await initrace(folder, 'report', 'b.json', 'a.json', '--format=json', ...GATE);
    expect(both.exitCode).toBe(1);
    expect(JSON.parse(both.stdout).gaps).toEqual([expect.stringContaining('odd.js')]);
  });
});

describe('an empty run', () => {
  test('names its processes and counts its files', async () => {
    const folder = makeProject({ 'main.js': `require('./lib.js');`, 'lib.js': 'class Unused {}' });
    const { trace } = await traced(folder, 'main.js');
    expect(trace.run.whyEmpty).toMatch(
      /^1 Node process ran \(main\.js\)\. 2 files were instrumented \(lib\.js, main\.js\), but no class/,
    );
  });

  test('is not one in which an object was used without any construction', async () => {
    const main =
      'class Cart { items = []; size() { return this.items.length; } } Object.create(Cart.prototype).size();';
    const { trace, stderr } = await traced(makeProject({ 'main.js': main }), 'main.js');
    expect(trace).toMatchObject({ constructions: [], lateUses: [{ member: 'items' }] });
    expect(stderr).not.toContain('Nothing was traced');
  });

  test('names the tool that loaded the code past the hooks', async () => {
    const folder = makeProject({
      'node_modules/runner/cli.js': `require('node:vm').runInThisContext(require('node:fs').readFileSync('main.js', 'utf8'));`,
      'main.js': BUGGY,
    });
    const { stderr } = await traced(folder, '--', 'node', 'node_modules/runner/cli.js');
    expect(stderr.replace(/\s+/g, ' ')).toMatch(
      /Nothing was traced.*No file was instrumented\. If runner ran your classes/,
    );
    expect(stderr).not.toContain('--include');
  });
});

describe('after kill -9', () => {
  const spools = (folder: string) =>
    readdirSync(join(folder, 'tmp')).filter((name) => name.startsWith('initrace-run-'));

  test('the next run of the project recovers the trace, and leaves a running one alone', async () => {
    const folder = makeProject({
      'server.js': `${BUGGY}setInterval(() => {}, 1000);`,
      'main.js': CLEAN,
      'tmp/.keep': '',
      'other/main.js': CLEAN,
    });
    const env = { TMPDIR: join(folder, 'tmp') };
    const next = (cwd: string) =>
      execute(process.execPath, [cli, 'run', '--out', 'next.json', 'main.js'], { cwd, env });
    const job = startJob(folder, [cli, 'run', 'server.js'], env);
    await job.printed('sales');
    expect((await next(folder)).stderr).not.toContain('Recovered');
    process.kill(-job.child.pid!, 'SIGKILL');
    await job.ended;
    expect((await next(join(folder, 'other'))).stderr).not.toContain('Recovered');

    const path = /Recovered .* The trace is in (.*)/.exec((await next(folder)).stderr)![1];
    const { trace, findings } = readRun(folder, path);
    expect(findings).toEqual([earlyRead('server.js')]);
    expect(trace.run).toMatchObject({
      title: 'server.js',
      gaps: ['It was saved before the run ended.'],
    });
    expect(spools(folder)).toEqual([]);
  });

  test('a program under initrace/register is reported at once, although it was in a loop', async () => {
    const folder = makeProject({ 'main.js': `${BUGGY}for (;;);`, 'tmp/.keep': '' }, ['initrace']);
    const job = startJob(folder, ['--import', 'initrace/register', 'main.js'], {
      TMPDIR: join(folder, 'tmp'),
    });
    await job.printed('sales');
    process.kill(-job.child.pid!, 'SIGKILL');
    expect((await job.ended).stderr).toContain('error[read-before-init]');
    expect(runFiles(folder)).toHaveLength(1);
    expect(spools(folder)).toEqual([]);
  });

  test('a Markdown build leaves no file among the docs', async () => {
    const block = `import { writeFileSync } from 'node:fs'; writeFileSync('../started', ''); for (;;);`;
    const folder = makeProject(
      {
        'docs/page.md': '',
        'tmp/.keep': '',
        'build.mjs': `import MarkdownIt from 'markdown-it'; import initrace from 'initrace/markdown-it';
          new MarkdownIt().use(initrace).render(${JSON.stringify(`~~~mjs initrace\n${block}\n~~~`)}, { path: 'docs/page.md' });`,
      },
      ['initrace', 'markdown-it'],
    );
    const job = startJob(folder, ['build.mjs'], { TMPDIR: join(folder, 'tmp') });
    await soon(() => expect(existsSync(join(folder, 'started'))).toBe(true));
    process.kill(-job.child.pid!, 'SIGKILL');
    await job.ended;
    expect(readdirSync(join(folder, 'docs'))).toEqual(['page.md']);
    expect(spools(folder)).toEqual([]);
  });
});
