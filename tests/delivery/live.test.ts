import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { installed } from '../../scripts/installed.ts';
import { eventually, openPage, runFiles } from '../bundlers/support.ts';
import { serve } from '../store/serve.ts';
import { launchBrowser } from '../support/browser.ts';
import { cli, makeProject, root } from '../support/project.ts';
import { BUG, BUGGY, earlyRead, readRun, startJob, startRun, traced } from '../node/support.ts';

const SECOND_BUG = BUG.replaceAll('Report', 'Chart')
  .replaceAll('Sales', 'Pie')
  .replaceAll('region', 'slice');

/** Constructs the class that each line of its input names. */
const SERVER = `${BUG}${SECOND_BUG}class Fine { n = 1; }
const classes = { Sales, Pie, Fine };
new Fine();
require('node:readline').createInterface(process.stdin).on('line', (name) => new classes[name]());`;

const reported = (stderr: string) =>
  [...stderr.matchAll(/^error\[read-before-init\]: `(\w+)`/gm)].map(([, field]) => field);

test('prints each new finding once while the program runs, and a log does not get it again', async () => {
  const job = startRun(makeProject({ 'main.js': SERVER }), 'main.js');
  job.child.stdin.write('Sales\n');
  await eventually(() => expect(reported(job.output.stderr)).toEqual(['region']));
  job.child.stdin.write('Sales\nPie\n');
  await eventually(() => expect(reported(job.output.stderr)).toEqual(['region', 'slice']));
  job.pressCtrlC();
  const { stderr } = await job.ended;
  expect(reported(stderr)).toEqual(['region', 'slice']);
  expect(stderr).toMatch(/2 findings were printed while the program ran.\n2 errors in/);
  expect(stderr).not.toContain('incomplete');
});

test('a test runner keeps its one report, while --server follows the run in one place', async () => {
  const folder = makeProject({
    'slow.test.js': `${BUG}require('node:test')('waits', async () => {
      new Sales();
      while (!require('node:fs').existsSync('go')) await new Promise((done) => setTimeout(done, 50));
    });`,
  });
  const server = await serve(folder, ['--dir', 'collected']);
  const listed = async () => (await server.get('/api/runs')).json.runs;
  const job = startJob(folder, [cli, 'run', '--server', server.origin, '--', 'node', '--test']);
  await eventually(async () => expect(await listed()).toMatchObject([{ errors: 1 }]));
  writeFileSync(join(folder, 'go'), '');
  expect(reported((await job.ended).stderr)).toEqual(['region']);
  const [{ id }, ...others] = await listed();
  expect(others).toEqual([]);
  expect((await server.get(`/api/runs/${id}`)).json.run).toEqual({
    title: 'node --test',
    command: '-- node --test',
    values: 'preview',
    exitCode: 0,
  });
});

test('with --open, the page follows the run as it grows', async () => {
  const folder = makeProject({ 'main.js': SERVER });
  const job = startJob(folder, [cli, 'run', '--open', 'main.js'], {
    BROWSER: 'false',
    DISPLAY: '',
  });
  const url = await eventually(() => /timeline is at (\S+)/.exec(job.output.stderr)![1]!);
  onTestFinished(
    () =>
      void process.kill(JSON.parse(readFileSync(join(folder, '.initrace/.viewer'), 'utf8')).pid),
  );
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page } = await openPage(browser, url);
  const shown = () => page.locator('body').innerText();
  await eventually(async () => expect(await shown()).toContain('saved before the run ended'));

  job.child.stdin.write('Pie\n');
  await eventually(async () => expect(await shown()).toMatch(/slice\s+is read before it is set/));
  job.child.stdin.end();
  await job.ended;
  await eventually(async () => expect(await shown()).not.toContain('saved before the run ended'));
  expect(runFiles(folder)).toHaveLength(1);
});

test.each([
  ['node --watch', 'js', () => ['--watch']],
  ['tsx watch', 'ts', () => [join(root, 'node_modules/tsx/dist/cli.mjs'), 'watch']],
  ['nodemon', 'js', () => [join(installed('nodemon', '3.1.14'), 'bin/nodemon.js')]],
])('under %s, each restart reports afresh', async (_, extension, watcher) => {
  const main = `main.${extension}`;
  const folder = makeProject({
    [main]: `require('./lib'); setInterval(() => {}, 1000);`,
    [`lib.${extension}`]: BUGGY,
  });
  const job = startRun(folder, '--', 'node', ...watcher(), main);
  // An edit is missed if the watcher has yet to hear of the file.
  const edit = async (text: string) => {
    for (let tries = 0; !job.output.stdout.includes(text.slice(-9, -3)); tries++) {
      if (tries % 100 === 0) writeFileSync(join(folder, `lib.${extension}`), text);
      await new Promise((done) => setTimeout(done, 100));
    }
  };
  await eventually(() => expect(reported(job.output.stderr)).toEqual(['region']));
  await edit(`${BUGGY}console.log('second');`);
  await eventually(() => expect(reported(job.output.stderr).length).toBeGreaterThan(1));
  await edit(`class Fine { n = 1; } new Fine(); console.log('mended');`);
  await eventually(() => expect(job.output.stderr).toContain('No findings since the restart'));
  job.pressCtrlC();
  await job.ended;
  expect(readRun(folder)).toMatchObject({ findings: [], classes: ['Fine'] });
});

test('a program that is merely run twice is no restart', async () => {
  const folder = makeProject({
    'main.js': `for (const first of ['1', '']) require('node:child_process').execSync('node child.js', { env: { ...process.env, first } });`,
    'child.js': `${BUG}if (process.env.first) new Sales();`,
  });
  expect((await traced(folder, 'main.js', '--watch')).findings).toEqual([earlyRead('child.js')]);
});
