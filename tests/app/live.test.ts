import { fork } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { startJob } from '../node/support.ts';
import { cli, makeProject, root } from '../support/project.ts';
import { VIRTUAL_CALL } from '../support/trace-source.ts';
import { eventually, startApp, textOf, traced } from './app.ts';

const clean = traced('clean.ts', 'class A { x = 1 } new A();');

test('the page says when it is cut off or its run is deleted, and it reconnects', async () => {
  const { page, dir, url, open, stopServer, restartServer } = await startApp();
  const id = await open(clean);
  await textOf(page, '.connection').toBe('Live');
  await textOf(page, '.all-clear').toBe('No findings in the code that ran.');

  const asked = page.waitForResponse(/api\/runs\//);
  await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
  expect((await asked).status()).toBe(304);

  await stopServer();
  await textOf(page, '[role=alert]').toMatch(/^Cut off from the server/);
  expect(await page.locator('body').innerText()).not.toMatch(/No findings|Live/);
  writeFileSync(join(dir, `${id}.json`), JSON.stringify(traced('clean.ts', VIRTUAL_CALL)));
  await restartServer();
  await textOf(page, '.finding-subject').toBe('SalesReport.region');
  await textOf(page, '.connection').toBe('Live');
  expect(await page.getByRole('alert').count()).toBe(0);

  await fetch(`${url}/api/runs/${id}`, { method: 'DELETE' });
  await textOf(page, '[role=alert]').toMatch(/^This run has been deleted/);
  await textOf(page, '.connection').toBe('Deleted');
  await textOf(page, '.stage h2').toBe('new SalesReport');
});

test('the server of --open lives as long as the program, or a page in the background', async () => {
  const IDLE_MS = 1500;
  const folder = makeProject({
    'main.js': 'class A { x = 1 } new A(); process.stdin.resume();',
    '.initrace/.viewer': '',
  });
  const script = join(root, 'dist/cli/run/viewer-process.js');
  const viewer = fork(script, ['.initrace', String(IDLE_MS / 60_000)], { cwd: folder });
  onTestFinished(() => void viewer.kill());
  const exited = once(viewer, 'exit');
  const [port] = await once(viewer, 'message');
  writeFileSync(join(folder, '.initrace/.viewer'), JSON.stringify({ port, pid: viewer.pid }));
  const starting = new AbortController();
  await fetch(`http://127.0.0.1:${port}/api/events`, { signal: starting.signal });
  /** Past the five seconds for which a finished request's connection is kept. */
  const outlastsIdling = async () => {
    await setTimeout(5000 + 2 * IDLE_MS);
    expect(viewer.exitCode).toBe(null);
  };

  const job = startJob(folder, [cli, 'run', '--open', 'main.js'], {
    BROWSER: 'false',
    DISPLAY: '',
  });
  await eventually(() => job.output.stderr).toContain(`timeline is at http://127.0.0.1:${port}/`);
  starting.abort();
  await outlastsIdling();

  const { page } = await startApp();
  const hidden = await page.context().newPage();
  await hidden.goto(/timeline is at (\S+)/.exec(job.output.stderr)![1]!);
  await textOf(hidden, '.all-clear').toBe('No findings so far. The trace is incomplete.');
  await hidden.evaluate(() => {
    Object.defineProperty(document, 'hidden', { value: true });
    document.dispatchEvent(new Event('visibilitychange'));
  });
  job.child.stdin.end();
  await job.ended;
  await textOf(hidden, '.all-clear').toBe('No findings in the code that ran.');
  await outlastsIdling();

  await page.context().close();
  await exited;
});
