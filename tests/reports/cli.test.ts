import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { initrace, makeProject, root } from '../support/project.ts';
import { traceSource, VIRTUAL_CALL } from '../support/trace-source.ts';

const STALE =
  'class A { size = 1; constructor() { this.copy = this.size; } } class B extends A { size = 2; } new B();';
const FIXED = `\n${VIRTUAL_CALL.replace("region = 'north';", "get region() { return 'north'; }")}`;

const project = () =>
  makeProject({
    'bug.json': traceSource(VIRTUAL_CALL).trace,
    'fixed.json': traceSource(FIXED).trace,
    'stale.json': traceSource({ 'legacy/old.ts': STALE }).trace,
    'empty.json': traceSource('1;').trace,
    'damaged.json': '{"version": 1',
  });

describe('initrace report', () => {
  const findings = async (...args: string[]) =>
    JSON.parse((await initrace(project(), 'report', '--format', 'json', ...args)).stdout).findings;

  test('prints text without colour into a pipe, and exits 0', async () => {
    const { stdout, stderr, exitCode } = await initrace(project(), 'report', 'bug.json', '--steps');
    expect(stdout).toMatch(/^new SalesReport\n[^]*\nerror\[read-before-init\]/);
    expect(stdout).not.toContain('\x1b');
    expect([stderr, exitCode]).toEqual(['', 0]);
  });

  test('merges shards', async () => {
    expect(await findings('bug.json', 'stale.json', 'bug.json')).toMatchObject([
      {
        kind: 'read-before-init',
        severity: 'error',
        className: 'SalesReport',
        field: 'region',
        count: 2,
        at: { file: 'main.ts', line: 11 },
      },
      { kind: 'stale-read', count: 1 },
    ]);
  });

  test('--class and --exclude narrow the findings', async () => {
    expect(await findings('bug.json', 'stale.json', '--class', 'B')).toMatchObject([
      { kind: 'stale-read' },
    ]);
    expect(await findings('bug.json', 'stale.json', '--exclude', 'legacy/**')).toMatchObject([
      { kind: 'read-before-init' },
    ]);
  });

  test('SARIF names the installed version', async () => {
    const { stdout } = await initrace(project(), 'report', 'bug.json', '--format', 'sarif');
    const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    expect(JSON.parse(stdout).runs[0].tool.driver.version).toBe(version);
  });

  test.each([
    ['bug.json', 'error', 1],
    ['stale.json', 'error', 0],
    ['stale.json', 'warning', 1],
    ['fixed.json', 'warning', 0],
    ['empty.json', 'error', 1],
  ])('%s with --fail-on %s exits %i', async (file, level, code) => {
    expect((await initrace(project(), 'report', file, '--fail-on', level)).exitCode).toBe(code);
  });

  test('says which shard, or which --class, gave nothing', async () => {
    expect((await initrace(project(), 'report', 'fixed.json', 'empty.json')).stdout).toContain(
      'Nothing was traced in empty.json',
    );
    expect((await initrace(project(), 'report', 'bug.json', '--class', 'Nope')).stdout).toMatch(
      /Nope matches no class[^]*Nothing was traced/,
    );
  });
});

describe('initrace diff', () => {
  test('shows what a fix changed', async () => {
    const { stdout, exitCode } = await initrace(project(), 'diff', 'bug.json', 'fixed.json');
    expect(stdout).toMatch(/first part in `new SalesReport`\n +bug\.json: .*reads `region`/);
    expect(stdout).toContain('error[read-before-init] only in bug.json');
    expect(stdout).toMatch(/`heading` ends as\n.*"\[sales undefined\]".*\n.*"\[sales north\]"/);
    expect(stdout).toMatch(/responsible: `region` at main\.ts:9:3/);
    expect(exitCode).toBe(0);
  });

  test('shows a finding that kept a class from being made at all', async () => {
    const [base, derived] = [
      'class Shape {}',
      'try { class Circle extends Shape {} new Circle(); } catch {}',
    ];
    const folder = makeProject({
      'a.json': traceSource(`${derived}\n${base}`).trace,
      'b.json': traceSource(`${base}\n${derived}`).trace,
    });
    expect((await initrace(folder, 'diff', 'a.json', 'b.json')).stdout).toMatch(
      /Circle .*\n.*class-before-init\] only in a\.json/,
    );
  });

  test('--exit-code tells a difference from none', async () => {
    const same = await initrace(project(), 'diff', '--exit-code', 'bug.json', 'bug.json');
    expect(same).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/^In both runs\n.*read-before-init[^]*\nNo differences/),
    });
    expect(
      (await initrace(project(), 'diff', '--exit-code', 'bug.json', 'fixed.json')).exitCode,
    ).toBe(1);
  });
});

test.each([
  [['report', 'missing.json'], 'missing.json'],
  [['report', 'bug.json', 'damaged.json'], 'damaged.json'],
  [['report', 'bug.json', '--format', 'xml'], 'text, short, json, sarif, github'],
  [['report', 'bug.json', '--format', 'json', '--steps'], '--steps'],
  [['diff', 'bug.json', 'damaged.json'], 'damaged.json'],
  [['diff', 'bug.json'], 'missing required argument'],
])('%j exits 2 and names the cause', async (args, cause) => {
  const { stdout, stderr, exitCode } = await initrace(project(), ...args);
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([stdout, exitCode]).toEqual(['', 2]);
});

test('docs/cli.md lists exactly the flags of each command', async () => {
  const docs = readFileSync(join(root, 'docs/cli.md'), 'utf8');
  const documented = [...docs.matchAll(/^\| `(--[\w-]+).*?` +\| ([a-z ]+?) +\|/gm)].flatMap(
    ([, flag, commands]) => commands.split(' ').map((command) => `${command} ${flag}`),
  );
  const overview = (await initrace(root, '--help')).stdout;
  const commands = [...overview.matchAll(/^ {2}(\w+) [[<]/gm)].map(([, name]) => name);
  const real = [];
  for (const command of commands.filter((name) => name !== 'help')) {
    const help = (await initrace(root, command, '--help')).stdout;
    for (const [, flag] of help.matchAll(/^ {2}(--[\w-]+)/gm)) real.push(`${command} ${flag}`);
  }
  expect(real).toContain('run --open');
  expect(documented.sort()).toEqual(real.sort());
});
