import { expect, test } from 'vitest';
import { initrace, makeProject } from '../support/project.ts';
import { buggy, readJson, write } from './support.ts';

const FILE = 'initrace.baseline.json';
const entries = (folder: string) =>
  readJson(folder, FILE).findings.map(({ name, by }) => `${name} ${by}`);

test('run and check share one baseline, and neither removes what only the other sees', async () => {
  const folder = makeProject({
    'initrace.config.json': { baseline: FILE, failOn: 'error' },
    'main.js': buggy('Shop', 'a'),
    'unused.js': buggy('Unused', 'b'),
  });
  await initrace(folder, 'check', '--update-baseline');
  const predicted = readJson(folder, FILE).findings[0].id;
  const run = await initrace(folder, 'run', '--format=json', '--report=r.json', 'main.js');
  expect(readJson(folder, 'r.json').silenced.findings).toMatchObject([{ id: predicted }]);
  expect(run.exitCode).toBe(0);

  await initrace(folder, 'run', '--update-baseline', 'main.js');
  expect(entries(folder)).toEqual(['a both', 'b check']);

  write(folder, 'unused.js', buggy('Unused', 'b').replace("b = 'north';", 'get b() { return 1; }'));
  expect((await initrace(folder, 'check')).stdout).toContain('unused.js no longer occurs');
  write(folder, 'planted.js', buggy('Planted'));
  expect(await initrace(folder, 'check', '--format=github')).toMatchObject({
    stdout: expect.stringMatching(/^::error file=planted.js,line=3,/),
    exitCode: 1,
  });
});
