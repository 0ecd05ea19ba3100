import { readdirSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MAX_JSON_RECORDS } from '../../tracer/trace/limits.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { BUGGY } from '../node/support.ts';
import { cli, execute, initrace, makeProject } from '../support/project.ts';
import { serve } from './serve.ts';
import { smallTrace } from './small-trace.ts';

const modeOf = (...path: string[]) => statSync(join(...path)).mode & 0o777;

test('git and npm pack leave .initrace/ out, and only the owner can read a trace', async () => {
  const manifest = { name: 'app', version: '1.0.0' };
  const folder = makeProject({ 'package.json': manifest, '.npmignore': 'docs', 'main.js': BUGGY });
  const run = (command: string, ...args: string[]) => execute(command, args, { cwd: folder });
  await initrace(folder, 'run', 'main.js');
  await (await serve(folder)).post(smallTrace());
  const runs = readdirSync(join(folder, '.initrace')).filter((name) => name.endsWith('.json'));
  expect(runs.map((name) => modeOf(folder, '.initrace', name))).toEqual([0o600, 0o600]);

  await run('git', 'init');
  expect((await run('git', 'status', '--short', '-uall')).stdout).toBe(
    '?? .npmignore\n?? main.js\n?? package.json\n',
  );
  for (const files of [undefined, ['**/*.js', '**/*.json']]) {
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...manifest, files }));
    const [packed] = JSON.parse((await run('npm', 'pack', '--dry-run', '--json')).stdout);
    expect(packed.files.map(({ path }) => path)).toEqual(['main.js', 'package.json']);
  }

  await initrace(folder, 'run', '--out', 'traces/a.json', 'main.js');
  expect(readdirSync(join(folder, 'traces'))).toEqual(['a.json']);
  expect(modeOf(folder, 'traces/a.json')).toBe(0o600);
});

test('clean deletes the runs that it is asked to, and no file that the user named', async () => {
  const today = new Date().toISOString().slice(0, 10).replaceAll('-', '');
  const runs = ['20200101', '20210101', '20220101', today].map(
    (day) => `${day}-000000-000-ab.json`,
  );
  const draft = `.${runs[0]}.12-0.tmp`;
  const names = [...runs, draft, 'mine.json'];
  const folder = makeProject(Object.fromEntries(names.map((name) => [`.initrace/${name}`, '{}'])));
  utimesSync(join(folder, '.initrace', draft), 0, 0);
  const clean = async (...flags: string[]) => {
    const { stdout } = await initrace(folder, 'clean', ...flags);
    return [stdout, ...readdirSync(join(folder, '.initrace'))];
  };
  expect(await clean('--keep', '3')).toEqual([
    'Deleted 1 run from .initrace, and kept 3.\n',
    ...runs.slice(1),
    'mine.json',
  ]);
  expect((await clean('--older-than', '7')).slice(1)).toEqual([runs[3], 'mine.json']);
  expect(await clean()).toEqual(['Deleted 1 run from .initrace.\n', 'mine.json']);
  expect((await initrace(folder, 'clean', '--keep', 'all')).exitCode).toBe(2);
});

test('on a 512 MB heap, a file past the limits takes down neither the server nor report', async () => {
  const folder = makeProject({
    '.initrace/good.json': smallTrace(),
    '.initrace/objects.json': `[${'{},'.repeat(2e7)}{}]`,
    '.initrace/numbers.json': `{"version":1,"sites":[${'1.5,'.repeat(1.5e7)}""]}`,
    '.initrace/huge.json': '{',
  });
  truncateSync(join(folder, '.initrace/huge.json'), 2 ** 30);
  const env = { NODE_OPTIONS: '--max-old-space-size=512' };
  const server = await serve(folder, [], { env });
  const { runs } = (await server.get('/api/runs')).json;
  expect(Object.fromEntries(runs.map(({ id, damaged }) => [id, damaged]))).toEqual({
    good: undefined,
    objects: expect.stringContaining('objects and arrays'),
    numbers: expect.stringContaining('values'),
    huge: expect.stringContaining('--max-old-space-size'),
  });
  for (const name of ['objects', 'huge']) {
    expect((await server.get(`/api/runs/${name}`)).status).toBe(422);
    const report = await execute(process.execPath, [cli, 'report', `.initrace/${name}.json`], {
      cwd: folder,
      env,
    });
    expect(report).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('the limit') });
  }
});

test('the limits let through a run of many processes, with the shortest steps that there are', () => {
  const trace = smallTrace();
  const call = '{"op":"enter","site":1,"lane":0},{"op":"exit"},';
  const calls = MAX_JSON_RECORDS.floor / 2 + 1;
  const text = JSON.stringify(trace).replace('"steps":[', `"steps":[${call.repeat(calls)}`);
  expect(parseTrace(text).constructions[0].steps.length).toBeGreaterThan(MAX_JSON_RECORDS.floor);
});
