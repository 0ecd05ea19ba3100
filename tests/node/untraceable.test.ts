import { describe, expect, test } from 'vitest';
import { execute, makeProject } from '../support/project.ts';
import { bun, deno } from '../support/runtimes.ts';
import { BUGGY, earlyRead, nodeOfVersion, traced } from './support.ts';

const OUTPUT = 'sales undefined\n';
const SPAWNS = `const { execFile, execFileSync } = require('node:child_process');\n${BUGGY}`;

test('Deno runs as it does without us, with or without permissions, and the run says why', async () => {
  const folder = makeProject({
    'app.js': BUGGY,
    'main.cjs': `${SPAWNS}
      const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DENO_DIR: 'deno' };
      for (const flags of [[], ['--allow-all']]) {
        execFileSync(process.argv[2], ['run', ...flags, 'app.js'], { env, stdio: 'inherit' });
      }`,
  });
  const run = await traced(folder, 'main.cjs', deno());
  expect(run).toMatchObject({ stdout: OUTPUT.repeat(3), exitCode: 0 });
  expect(run.findings).toEqual([earlyRead('main.cjs', 7)]);
  expect(run.trace.run.gaps).toEqual([expect.stringMatching(/^Deno ran untraced/)]);
});

test('Bun runs untraced and says why, also with initrace/register', async () => {
  const folder = makeProject({ 'app.js': BUGGY, 'package.json': {} }, ['initrace']);
  const preloaded = await execute(bun(), ['--preload', 'initrace/register', 'app.js'], {
    cwd: folder,
  });
  expect(preloaded).toMatchObject({ stdout: OUTPUT, exitCode: 0 });
  expect(preloaded.stderr).toMatch(/^initrace: Bun ran untraced.*\n$/);

  const run = await traced(folder, '--', bun(), 'app.js');
  expect(run).toMatchObject({ stdout: OUTPUT, exitCode: 0 });
  expect(run.trace.run.gaps).toEqual([expect.stringMatching(/^Bun ran untraced/)]);
});

describe.each([
  [20, '--experimental-permission'],
  [24, '--permission'],
])("Node %i's permission model", (major, flag) => {
  const RESTRICTED = [expect.stringMatching(/permission model/)];

  test('keeps its limits and runs untraced, however the process is started', async () => {
    const node = nodeOfVersion(major);
    const folder = makeProject({
      'app.js': `${BUGGY}console.log(process.permission.has('fs.write'));`,
      'main.cjs': `${SPAWNS}
        const [node, ...args] = process.argv.slice(2);
        execFileSync(node, args, { stdio: 'inherit' });
        const env = { ...process.env, NODE_OPTIONS: process.env.NODE_OPTIONS + ' ' + args[0] };
        execFileSync(node, args.slice(1), { stdio: 'inherit', env });
        execFile('sh', ['-c', 'true && ' + [node, ...args].join(' ')]).stdout.pipe(process.stdout);`,
    });
    const command = [node, flag, `--allow-fs-read=${folder}/*`, 'app.js'];
    const direct = await traced(folder, '--fail-on', 'error', '--', ...command);
    expect(direct).toMatchObject({ stdout: `${OUTPUT}false\n`, exitCode: 1 });
    expect(direct.trace.run.gaps).toEqual(RESTRICTED);

    const nested = await traced(folder, '--', node, 'main.cjs', ...command);
    expect(nested).toMatchObject({ stdout: OUTPUT + `${OUTPUT}false\n`.repeat(3), exitCode: 0 });
    expect(nested.findings).toEqual([earlyRead('main.cjs', 7)]);
    expect(nested.trace.run.gaps).toEqual(RESTRICTED);
  });

  test('is traced with the flags that the message names', async () => {
    const folder = makeProject({ 'app.js': BUGGY }, ['initrace']);
    const [node, read] = [nodeOfVersion(major), '--allow-fs-read=*'];
    const args = [flag, read, '--import', 'initrace/register', 'app.js'];
    const refused = await execute(node, args, { cwd: folder });
    expect(refused).toMatchObject({ stdout: OUTPUT, exitCode: 0 });
    const named = /pass `(.*)`/.exec(refused.stderr)![1]!.split(' ');
    const run = await traced(folder, '--', node, flag, ...named, 'app.js');
    expect(run.findings).toEqual([earlyRead('app.js')]);
  });
});

test("a program's own arguments are not taken for Node's, or for a command", async () => {
  const folder = makeProject({ 'app.js': BUGGY });
  const run = await traced(
    folder,
    '--',
    'node',
    'app.js',
    '--permission',
    'deno',
    'run',
    'bun',
    'test',
  );
  expect(run.findings).toEqual([earlyRead('app.js')]);
  expect(run.trace.run.gaps).toBeUndefined();
});
