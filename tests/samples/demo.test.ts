import { spawn } from 'node:child_process';
import { expect, it, onTestFinished } from 'vitest';
import { readSamples } from '../../scripts/samples.ts';
import { makeProject, root } from '../support/project.ts';

it('the demo serves every sample and twin, already traced', async () => {
  const args = ['--import', 'tsx', 'scripts/demo.ts', '--no-open', '--port', '0'];
  const demo = spawn(process.execPath, [...args, '--dir', makeProject({})], { cwd: root });
  onTestFinished(() => void demo.kill());
  let url = '';
  let log = '';
  demo.stdout.on('data', (text) => (url += text));
  await new Promise((resolve, reject) => {
    demo.stderr.on('data', (text) => (log += text).includes('Ctrl-C') && resolve(log));
    demo.on('exit', () => reject(new Error(log)));
  });

  const { runs } = await (await fetch(`${url.trim()}/api/runs?limit=100`)).json();
  const found = runs.map(({ id, errors, warnings }) => [id, errors + warnings]);
  const expected = readSamples().flatMap(({ name, findings, fix }) => [
    [name, findings.length],
    ...(fix ? [[`${name}-fixed`, 0]] : []),
  ]);
  expect(Object.fromEntries(found)).toEqual({ shop: 1, ...Object.fromEntries(expected) });
  expect(runs[0]).toMatchObject({ id: 'virtual-call', title: 'virtual-call/main.ts' });
}, 600_000);
