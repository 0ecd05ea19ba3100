import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { installedTogether } from '../../scripts/installed.ts';
import { initrace, makeProject } from '../support/project.ts';
import { eventually, isInSight, startApp, stepOf, textOf, traced, tracedByCli } from './app.ts';
import { DEEP, LIT, MESH, SEQUELIZE } from './programs.ts';

const LAPTOP = { viewport: { width: 1366, height: 768 } };
const deep = traced('deep', DEEP);

const overflowOf = (page: Page, selector = '.it-scroller') =>
  page
    .locator(selector)
    .evaluate((box) => [box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight]);

async function expectReadable(page: Page) {
  await eventually(() => overflowOf(page)).toEqual([0, 0]);
  expect(await overflowOf(page, 'main')).toEqual([0, 0]);
  for (const part of await page
    .locator('.it-callout, .it-lane-name, .it-mark, .source-focus')
    .all())
    expect(await isInSight(part)).toBe(true);
  const labels = await page.locator('.it-label, .it-argument, .it-lane-name').allTextContents();
  expect(labels.filter((label) => /\w…$/.test(label))).toEqual([]);
  expect(await page.locator('.it-label').count()).toBe(await page.locator('.it-bar').count());
  expect((await page.locator('.it-label').first().boundingBox())!.height).toBeGreaterThan(11);
  expect((await page.locator('.source-scroll').boundingBox())!.height).toBeGreaterThan(10 * 19);
}

const project = (main: string, packages: string[]) =>
  makeProject({ 'main.ts': main, 'package.json': { type: 'module' } }, packages);

test.each([
  {
    name: 'three.js',
    make: () => project(MESH, ['three']),
    include: ['three'],
    lanes: 'Mesh|Actor|Enemy',
    fields: /^health\|name\|\d+ more$/,
  },
  {
    name: 'Lit',
    make: () => project(LIT, ['lit']),
    include: ['lit-element', '@lit/reactive-element'],
    lanes: 'LitElement|UserCard',
    fields: /^name\|theme\|\d+ more$/,
  },
  {
    name: 'Sequelize',
    make() {
      const folder = project(SEQUELIZE, []);
      symlinkSync(installedTogether('sequelize@6.37.7'), join(folder, 'node_modules'), 'junction');
      return folder;
    },
    include: ['sequelize'],
    lanes: 'Model|User',
    fields: /^id\|name\|email\|\d+ more$/,
  },
])('a subclass from $name reads without scrolling', async ({ make, include, lanes, fields }) => {
  const trace = await tracedByCli(make(), ...include.flatMap((name) => ['--include', name]));
  const { page, open } = await startApp(LAPTOP);
  await open(trace);
  await textOf(page, '.it-lane-name').toBe(lanes);
  await textOf(page, '.it-field-name').toMatch(fields);
  await expectReadable(page);

  const folder = makeProject({ 'trace.json': trace });
  const { stdout: svg } = await initrace(folder, 'export', 'trace.json', '--format', 'svg');
  const names = [...svg.matchAll(/class="it-lane-name"[^>]*>([^<]*)/g)].map(([, name]) => name);
  expect(names.join('|')).toBe(lanes);
  const { stderr, stdout } = await initrace(folder, 'report', 'trace.json');
  const facts = await page.locator('.run-bar .run-facts').textContent();
  expect(facts).toMatch(/^\d+ constructions? of \d+ class/);
  expect((stdout + stderr).replace(/\s+/g, ' ')).toContain(` in ${facts}.`);
});

test('folds say what they hide and open on a click, and one button shows everything', async () => {
  const { page, open } = await startApp(LAPTOP);
  await open(deep);
  await textOf(page, '.it-lane-name').toBe('Level0|Leaf');
  await expectReadable(page);
  await page.locator('.it-fold', { hasText: 'Level8 constructor' }).click();
  await textOf(page, '.it-lane-name').toContain('Level7|Level8|Leaf');

  await page.getByRole('button', { name: 'Show everything' }).click();
  expect(await page.locator('.it-fold').count()).toBe(0);
  expect(await page.locator('.it-field-name').count()).toBe(50);
  await page.getByRole('button', { name: 'Show less' }).click();
  await textOf(page, '.it-lane-name').toBe('Level0|Leaf');

  // The scrubber reaches a folded step without opening anything.
  await page.getByRole('slider').fill('8');
  expect(await stepOf(page)).toBe(8);
  await textOf(page, '.it-lane-name').toBe('Level0|Leaf');
  await page.locator('.it-field', { hasText: '49 more' }).locator('text').click();
  expect(await page.locator('.it-field-name').count()).toBe(50);
});

test('the axis and the names stay in view, and Fit fits both ways', async () => {
  const { page, open } = await startApp(LAPTOP);
  await open(deep);
  await page.keyboard.press('e');
  const scroller = page.locator('.it-scroller');
  await scroller.evaluate((box) => box.scrollTo(900, 300));
  const frame = (await scroller.boundingBox())!;
  await eventually(async () => (await page.locator('.it-header').boundingBox())!.y).toBe(frame.y);
  expect(await isInSight(page.locator('.it-tick').nth(1))).toBe(true);
  expect(await isInSight(page.locator('.it-lane-name', { hasText: 'Level6' }))).toBe(true);
  expect(Math.min(...(await overflowOf(page)))).toBeGreaterThan(500);

  await page.getByRole('button', { name: /^Fit/ }).click();
  await eventually(() => overflowOf(page)).toEqual([0, 0]);
  await page.keyboard.press('+');
  expect(Math.min(...(await overflowOf(page)))).toBeGreaterThan(0);
});

test('two fingers zoom', async () => {
  const { page, open } = await startApp({ ...LAPTOP, hasTouch: true });
  await open(deep);
  const session = await page.context().newCDPSession(page);
  const touch = (type, spread?: number) =>
    session.send('Input.dispatchTouchEvent', {
      type,
      touchPoints: spread
        ? [-1, 1].map((side) => ({ x: 800 + side * spread, y: 160, id: side + 1 }))
        : [],
    });
  await touch('touchStart', 40);
  for (const spread of [60, 80, 100, 120]) await touch('touchMove', spread);
  await touch('touchEnd');
  await eventually(async () => (await overflowOf(page))[0]).toBeGreaterThan(1200);
  expect(await page.evaluate(() => visualViewport!.scale)).toBe(1);
});

test('a long line wraps, with its start and the place in view', async () => {
  const { page, open } = await startApp(LAPTOP);
  await open(deep);
  expect((await overflowOf(page, '.source-scroll'))[0]).toBe(0);
  const line = page.locator('.source-line[aria-current]');
  expect((await line.boundingBox())!.height).toBeGreaterThan(30);
  expect(await isInSight(line.getByText('describe'))).toBe(true);
  expect(await isInSight(line.locator('.source-focus').first())).toBe(true);
});
