import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { initrace, makeProject } from '../support/project.ts';
import { VIRTUAL_CALL } from '../support/trace-source.ts';
import { readFileSync } from 'node:fs';
import { downloaded, eventually, startApp, stepOf, textOf, traced, urlParam } from './app.ts';
import { manyClasses, SHOP } from './programs.ts';

const report = traced('report.ts', VIRTUAL_CALL);
const shop = traced('shop', SHOP);

const objectOf = (page: Page) =>
  page
    .locator('.member')
    .evaluateAll((rows) =>
      rows.map((row) => `${row.firstChild!.textContent}: ${row.lastChild!.textContent}`),
    );

test('each step has its sentence, its calls and the object as it then is', async () => {
  const { page, open } = await startApp();
  await open(report);
  await textOf(page, '.sentence').toMatch(/region.*undefined/);
  await textOf(page, '.calls code').toBe(
    'SalesReport.title()|Report constructor|SalesReport super()|new SalesReport',
  );
  expect(await objectOf(page)).toEqual(['heading: declared, unset', 'region: not there yet']);
  await page.keyboard.press('End');
  expect(await objectOf(page)).toEqual(['heading: "[sales undefined]"', 'region: "north"']);
  await page.keyboard.press('Home');
  expect(await objectOf(page)).toEqual(['heading: not there yet', 'region: not there yet']);
});

test('buttons, keys, the scrubber and play all move the step, and the URL follows', async () => {
  const { page, open } = await startApp();
  await page.clock.install();
  await open(report);
  const atFinding = await stepOf(page);
  await page.getByRole('button', { name: 'Next step' }).click();
  expect(await stepOf(page)).toBe(atFinding + 1);
  await page.keyboard.press('ArrowLeft');
  await page.getByRole('button', { name: 'Previous step' }).click();
  await urlParam(page, 'step').toBe(String(atFinding - 1));
  await page.getByRole('slider').fill('2');
  await urlParam(page, 'step').toBe('2');
  await page.keyboard.press('n');
  expect(await stepOf(page)).toBe(atFinding);

  await page.getByRole('button', { name: 'Play' }).click();
  await page.clock.runFor(60_000);
  expect(String(await stepOf(page))).toBe(await page.getByRole('slider').getAttribute('max'));
  expect(await page.getByRole('button', { name: 'Play' }).count()).toBe(1);
});

test('the URL restores construction and step, and nonsense in it falls back to the finding', async () => {
  const { page, open, visit } = await startApp();
  const id = await open(shop);
  await page.getByRole('treeitem', { name: /Badge/ }).click();
  await page.getByRole('button', { name: 'Timeline' }).click();
  await page.getByRole('slider').fill('4');
  await urlParam(page, 'step').toBe('4');
  await page.reload();
  await textOf(page, '.stage h2').toBe('new Badge');
  expect(await stepOf(page)).toBe(4);

  await visit(`run=${id}&construction=999&step=x`);
  await textOf(page, '.source-line[aria-current] code').toContain('this.owner');
  await visit(`run=${id}&finding=1`);
  await textOf(page, '.stage h2').toBe('new Receipt');
});

test('the source follows across files, and a click in it selects that step', async () => {
  const { page, open } = await startApp();
  await open(shop);
  await textOf(page, '.source-tabs [aria-pressed=true]').toBe('main.ts');
  await page.locator('.calls button', { hasText: 'base.ts' }).first().click();
  await textOf(page, '.source-tabs [aria-pressed=true]').toBe('base.ts');
  await page.locator('[data-line="5"]').getByText('label').click();
  await textOf(page, '.sentence').toMatch(/label.*cart of undefined/);

  await page.getByRole('button', { name: 'main.ts', exact: true }).click();
  await page.locator('[data-line="7"]').getByText('colour').click();
  await textOf(page, '.stage h2').toBe('new Badge');
  await textOf(page, '.sentence').toContain('colour');
});

test('a nested construction starts folded, and stepping enters it once it is unfolded', async () => {
  const { page, open } = await startApp();
  await open(shop);
  for (
    let tries = 0;
    !(await page.locator('.calls li').first().textContent())!.includes('new Money');
    tries++
  ) {
    expect(tries).toBeLessThan(20);
    await page.keyboard.press('ArrowRight');
  }
  const start = await stepOf(page);
  await page.keyboard.press('ArrowRight');
  expect(await stepOf(page)).toBeGreaterThan(start + 2);
  await page.getByRole('slider').fill(String(start));
  await page.keyboard.press('f');
  await page.getByRole('button', { name: 'Next step' }).click();
  expect(await stepOf(page)).toBe(start + 1);
  await textOf(page, '.it-label').toContain('currency');
});

test('a wide timeline zooms, pans by dragging and by the minimap, and fits', async () => {
  const { page, open } = await startApp();
  await open(traced('wide', manyClasses(1, 40)), '&step=1');
  const scroller = page.locator('.it-scroller');
  const extent = () =>
    scroller.evaluate((box) => ({
      left: box.scrollLeft,
      width: box.scrollWidth,
      room: box.clientWidth,
    }));
  const { width } = await extent();
  await page.getByRole('button', { name: 'Zoom in' }).click();
  expect((await extent()).width).toBeGreaterThan(width * 1.2);

  const minimap = page.getByRole('img', { name: /Minimap/ });
  await minimap.click();
  const middle = await extent();
  expect((middle.left + middle.room / 2) / middle.width).toBeCloseTo(0.5, 1);

  const { x, y } = (await scroller.boundingBox())!;
  await page.mouse.move(x + 500, y + 60);
  await page.mouse.down();
  await page.mouse.move(x + 300, y + 60, { steps: 3 });
  await page.mouse.up();
  expect((await extent()).left).toBe(middle.left + 200);
  expect(await stepOf(page)).toBe(1);

  await page.keyboard.down('Control');
  await page.mouse.wheel(0, 100);
  await page.keyboard.up('Control');
  await eventually(async () => (await extent()).width).toBeLessThan(middle.width);
  await page.keyboard.press('0');
  expect((await extent()).width).toBe(middle.room);
  expect(await minimap.isVisible()).toBe(false);
});

test('the handle under the timeline divides the height, by pointer and by keyboard', async () => {
  const { page, open } = await startApp();
  await open(report);
  const handle = page.getByRole('separator', { name: 'Height of the timeline' });
  const top = async () => (await handle.boundingBox())!.y;
  const start = await top();
  await page.mouse.move(700, start + 3);
  await page.mouse.down();
  await page.mouse.move(700, start - 117);
  await page.mouse.up();
  expect(await top()).toBeCloseTo(start - 120, -1);
  await handle.press('ArrowDown');
  expect(await top()).toBeGreaterThan(start - 100);
  await handle.dblclick();
  expect(await top()).toBe(start);
});

test('other languages are shown as models, each in its own order', async () => {
  const { page, open } = await startApp();
  await open(
    traced(
      'three levels',
      `class A { a = 1; constructor() { console.log(this.show()); } show() { return 0; } }
    class B extends A { b = 2; constructor() { super(); this.b = 3; } show() { return this.b; } }
    new B();`,
    ),
  );
  await page.getByRole('button', { name: 'Other languages' }).click();
  await urlParam(page, 'view').toBe('languages');
  const column = (name: string) => page.getByRole('region', { name, exact: true });
  const recorded =
    'A: field initializers|A: constructor body|B: field initializers|B: constructor body';
  await textOf(column('JavaScript'), '.phase > button').toBe(recorded);
  await textOf(column('Java'), '.phase > button').toBe(recorded);
  await textOf(column('C#'), '.phase > button').toBe(
    'B: field initializers|A: field initializers|A: constructor body|B: constructor body',
  );
  await textOf(page, '.language .badge').toBe(`Recorded run${'|Model, not a run'.repeat(3)}`);
  await textOf(page, '.phase-read strong').toBe(
    'reads b → undefined|reads b → 2|reads b → 0|reads b → 0',
  );

  await column('C#').getByRole('button').first().click();
  await textOf(page, '.source-line[aria-current] .source-focus').toContain('b');
  await urlParam(page, 'view').toBe(null);
});

test('the four exports are those of the command', async () => {
  const { page, open } = await startApp();
  await open(report);
  const folder = makeProject({ 'trace.json': report });
  for (const [format, name] of [
    ['html', 'SalesReport.html'],
    ['svg', 'SalesReport.svg'],
    ['mermaid', 'SalesReport.mmd'],
    ['perfetto', 'SalesReport.perfetto.json'],
  ]) {
    await page.getByRole('button', { name: 'Export' }).click();
    const file = await downloaded(
      page,
      page.getByRole('button', { name: new RegExp(`^${format}`, 'i') }),
    );
    await initrace(folder, 'export', 'trace.json', '--format', format, '--out', name);
    expect(file).toEqual({ name, text: readFileSync(join(folder, name), 'utf8') });
  }
});
