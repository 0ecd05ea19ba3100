import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, initrace, makeProject, root } from '../support/project.ts';
import { smallTrace } from './small-trace.ts';

const COMMANDS = ['run', 'report', 'serve', 'export', 'diff', 'instrument'];

test('--version and --help', async () => {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(await initrace(root, '--version')).toEqual({
    stdout: `${version}\n`,
    stderr: '',
    exitCode: 0,
  });
  const help = await initrace(root, '--help');
  expect(help.exitCode).toBe(0);
  for (const command of COMMANDS) {
    expect(help.stdout).toMatch(new RegExp(`^  ${command} `, 'm'));
    expect(await initrace(root, command, '--help')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining(`Usage: initrace ${command}`),
    });
  }
});

test.each([
  [[], 'Usage: initrace'],
  [['reprot'], 'Did you mean report?'],
  [['app.ts'], 'initrace run app.ts'],
  [['serve', '--prot', '0'], "unknown option '--prot'"],
  [['report'], 'missing required argument'],
  [['report', 'missing.json'], 'Cannot read missing.json: there is no such file'],
  [['report', '.'], 'Cannot read .: it is a folder'],
  [['report', 'cut.json'], 'cut.json: The trace is damaged: its JSON is cut short'],
  [['report', 'newer.json'], 'newer.json: The trace has format version 4'],
  [['report', '\u001b[2J.json'], 'Cannot read \\u001b[2J.json'],
])('initrace %j exits 2 and says why', async (args, message) => {
  const folder = makeProject({ 'cut.json': '{"version":1,', 'newer.json': { version: 4 } });
  const outcome = await initrace(folder, ...args);
  expect(outcome).toEqual({ exitCode: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(outcome.stderr).not.toMatch(/^\s+at /m);
});

test("what follows the program's name is the program's", async () => {
  const folder = makeProject({ 'echo.js': 'console.log(process.argv.slice(2).join(" "))' });
  const args = ['--version', '--help', '--out', 'x', '--', '-V'];
  for (const program of [['echo.js'], ['--', process.execPath, 'echo.js']]) {
    const { stdout } = await initrace(folder, 'run', ...program, ...args);
    expect(stdout).toBe(`${args.join(' ')}\n`);
  }
});

test('a UTF-16 trace gives the same report as a clean one', async () => {
  const json = JSON.stringify(smallTrace());
  const folder = makeProject({
    'clean.json': json,
    'redirected.json': Buffer.from(`\uFEFF${json}\r\n`, 'utf16le'),
  });
  const clean = await initrace(folder, 'report', 'clean.json', '--format', 'json');
  expect(JSON.parse(clean.stdout).findings).toHaveLength(1);
  expect(await initrace(folder, 'report', 'redirected.json', '--format', 'json')).toEqual(clean);
});

test('a reader that has gone is no error, and the exit code stays', async () => {
  const cwd = makeProject({ 'trace.json': smallTrace() });
  const child = spawn(process.execPath, [cli, 'report', 'trace.json', '--fail-on', 'error'], {
    cwd,
  });
  child.stdout.destroy();
  const [stderr, [exitCode]] = await Promise.all([child.stderr.toArray(), once(child, 'exit')]);
  expect({ stderr: stderr.join(''), exitCode }).toEqual({ stderr: '', exitCode: 1 });
});
