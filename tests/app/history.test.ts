import { expect, test } from 'vitest';
import { ask } from '../why/ask.ts';
import { axeViolations, downloaded, startApp, textOf, urlParam } from './app.ts';

const PROGRAM = `class Tags {
  size = 0;
  cache;
  async start() { this.cache = await ['news']; }
  names() { return this.cache?.slice(); }
}
const all = [new Tags(), new Tags(), new Tags()];
all[1].names();
all[1].start();`;

test('a run that followed a name opens on its history, and exports it', async () => {
  const { trace } = await ask('Tags.cache', PROGRAM);
  const { page, open } = await startApp();
  await open(trace);
  await textOf(page, '.stage h2').toBe('History of Tags.cache, 1 of 3 objects');
  await textOf(page, '.history-answer').toContain('Tags.start() sets it later');
  await textOf(page, '.it-break-words').toContain('await');
  expect(await axeViolations(page)).toEqual([]);
  await page.getByRole('button', { name: 'Export' }).click();
  const { text } = await downloaded(page, page.getByRole('button', { name: /^html/i }));
  expect(text).toContain('sets it later');

  await page.getByRole('combobox', { name: 'History' }).selectOption({ index: 1 });
  await urlParam(page, 'nth').toBe('1');
  await page.reload();
  await textOf(page, '.stage h2').toBe('History of Tags.cache, 2 of 3 objects');
});

test("a click on a field's name tells what an ordinary run has, and the command for the rest", async () => {
  const { trace } = await ask(undefined, PROGRAM);
  trace.run.command = 'main.js';
  const { page, open } = await startApp();
  await open(trace, '&construction=0&step=1');
  await page.locator('.object').getByRole('button', { name: 'cache' }).click();
  await textOf(page, '.history-panel').toContain('initrace why Tags.cache main.js');
  await page.locator('.it-field', { hasText: 'size' }).click();
  await textOf(page, '.history-answer').toContain('set Tags.size to 0');
  await page.getByRole('button', { name: 'Draw its history' }).click();
  await urlParam(page, 'history').toBe('Tags.size');
});

test('a run with no class, or one that failed, gets no all-clear', async () => {
  const { page, open } = await startApp();
  await open((await ask('port', 'let port; port = 80; console.log(port);')).trace);
  await textOf(page, '.all-clear').toBe('Nothing was checked. No traced class was constructed.');
  const { trace } = await ask(undefined, 'new (class Clock { time = 0; })();');
  await open({ ...trace, run: { ...trace.run, exitCode: 137 } });
  await textOf(page, '.all-clear').toBe('No findings, but the program exited with code 137.');
});
