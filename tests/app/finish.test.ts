import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { VIRTUAL_CALL } from '../support/trace-source.ts';
import { axeViolations, eventually, startApp, textOf, traced } from './app.ts';
import { FIXED_VIRTUAL_CALL, SHOP } from './programs.ts';

const shop = traced('shop', SHOP);
const [before, after] = [traced('before', VIRTUAL_CALL), traced('after', FIXED_VIRTUAL_CALL)];

const warned = traced(
  'warned',
  'class A { size = 1; half = this.size / 2 } class B extends A { size = 2 } new B();',
);
warned.run.notes = ['`vendor.js` could not be instrumented.'];

const overflowOf = (page: Page) =>
  page.evaluate(() =>
    Math.max(
      ...[document.documentElement, document.querySelector('main')!].map(
        (box) => box.scrollWidth - box.clientWidth,
      ),
    ),
  );

test.each([
  ['light', 1280],
  ['dark', 1280],
  ['light', 400],
] as const)('every view passes axe-core and fits: %s, %i px', async (colorScheme, width) => {
  const { page, add, visit } = await startApp({ colorScheme, viewport: { width, height: 800 } });
  async function check(selector: string) {
    await page.locator(selector).first().waitFor();
    expect(await axeViolations(page), selector).toEqual([]);
    expect(await overflowOf(page), selector).toBe(0);
  }
  await visit();
  await check('.message');
  const ids = [await add(shop), await add(before), await add(after)];
  await check('.run-summary');
  await visit(`run=${ids[0]}`);
  await check('.source-line');
  await page.keyboard.press('l');
  await check('.language');
  await page.keyboard.press('?');
  await check('.shortcuts');
  await visit(`run=${await add(warned)}`);
  await page.getByRole('button', { name: 'Export' }).click();
  await check('.finding.warning');
  await visit(`compare=${ids[1]}&with=${ids[2]}`);
  await check('.differences');
  await visit('run=gone');
  await check('[role=alert]');
});

test('the theme follows the system until it is switched, and the choice is kept', async () => {
  const { page, visit } = await startApp({ colorScheme: 'dark' });
  const isDark = () =>
    page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 128);
  await visit();
  expect(await isDark()).toBe(true);
  await page.getByRole('button', { name: 'Switch between light and dark' }).click();
  await page.reload();
  expect(await isDark()).toBe(false);
  await page.keyboard.press('t');
  expect(await isDark()).toBe(true);
});

test('a run can be opened, searched, browsed and stepped by keyboard alone', async () => {
  const { page, add, visit } = await startApp();
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  async function tabTo(selector: string) {
    await page.locator(selector).first().waitFor();
    for (let tries = 0; (await page.locator(`${selector}:focus`).count()) === 0; tries++) {
      expect(tries, selector).toBeLessThan(60);
      await press('Tab');
    }
  }
  await add(shop);
  await visit();
  await tabTo('.run-summary');
  await press('Enter');
  await tabTo('.source-scroll');
  await press('ArrowUp');
  await textOf(page, '.source-line[aria-current] code').toContain("owner = 'guest'");

  await tabTo('.tree-row');
  await press('ArrowDown', 'Enter');
  await textOf(page, '.stage h2').toBe('new Badge');
  await press('ArrowLeft', 'ArrowLeft');
  await textOf(page.getByRole('tree', { name: 'Classes' }), '.tree-name').toBe(
    'Widget|Receipt|Money',
  );
  await press('p');
  await textOf(page, '.stage h2').toBe('new Receipt');

  // Typing is not a shortcut.
  await press('/', 'n', '?');
  expect(await page.getByRole('searchbox').inputValue()).toBe('n?');
  await textOf(page, '.stage h2').toBe('new Receipt');
  await press('Escape', 'Shift+Tab', '?');
  await textOf(page, 'dialog').toContain('Next or previous finding');
  await press('Escape');
  await eventually(() => page.locator('dialog').count()).toBe(0);
});
