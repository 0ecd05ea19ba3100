import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { initrace, makeProject } from '../support/project.ts';
import { VIRTUAL_CALL } from '../support/trace-source.ts';
import { axeViolations, eventually, startApp, textOf, traced } from './app.ts';
import { DEEP, FIXED_VIRTUAL_CALL } from './programs.ts';

test('panels collapse, give their room to the timeline, and stay so', async () => {
  const { page, open } = await startApp();
  await open(traced('deep', DEEP));
  await page.keyboard.press('e');
  const size = async () => (await page.locator('.it-scroller').boundingBox())!;
  const before = await size();
  const names = ['Findings', 'Classes', 'Source', 'The object now', 'Call chain'];
  const toggle = (name: string) => page.getByRole('button', { name, exact: true });
  for (const name of names) await toggle(name).click();
  await page.reload();
  for (const name of names) expect(await toggle(name).getAttribute('aria-expanded')).toBe('false');
  for (const part of ['.finding-list', '.outline-scroll', '.source-scroll', '.member', '.calls'])
    expect(await page.locator(part).first().isVisible(), part).toBe(false);
  await toggle('Sidebar').click();
  await page.keyboard.press('e');
  await eventually(async () => (await size()).height).toBeGreaterThan(before.height + 120);
  expect((await size()).width).toBe(1280);

  await toggle('Source').click();
  await page.locator('.source-line[aria-current]').waitFor();
});

test('each place links to the editor, in a folder that only the browser knows', async () => {
  const { page, open, dir } = await startApp();
  await open(traced('report', { 'src/main.ts': VIRTUAL_CALL }));
  // The browser has no program for these links, and would ask for one.
  await page.evaluate(() =>
    addEventListener('click', (event) => {
      const link = (event.target as Element).closest('a');
      if (!link || event.defaultPrevented) return;
      event.preventDefault();
      document.body.dataset.opened = link.href;
    }),
  );
  await page.locator('.finding > .editor-link').click();
  expect(await axeViolations(page)).toEqual([]);
  await page.getByLabel('Project folder').fill('shop');
  await page.getByRole('button', { name: 'Save' }).click();
  await page.getByLabel('Project folder').fill('/home/me/my shop');
  await page.getByRole('button', { name: 'Save' }).click();
  const file = 'file/home/me/my%20shop/src/main.ts';
  await eventually(() => page.locator('body').getAttribute('data-opened')).toBe(
    `vscode://${file}:11:21`,
  );

  await page.getByRole('button', { name: 'Editor settings' }).click();
  await page.getByRole('combobox', { name: 'Editor' }).selectOption('Zed');
  await page.getByRole('button', { name: 'Save' }).click();
  await page.reload();
  const hrefIn = (part: string) =>
    page.locator(`${part} .editor-link`).first().getAttribute('href');
  expect([await hrefIn('.it-finding'), await hrefIn('.source'), await hrefIn('.calls')]).toEqual(
    ['9:3', '11:21', '10:3'].map((place) => `zed://${file}:${place}`),
  );
  expect(
    readFileSync(
      join(
        dir,
        readdirSync(dir).find((name) => name.endsWith('.json')),
      ),
      'utf8',
    ),
  ).not.toContain('/home/me');
});

test('many findings can be filtered by level, kind and file', async () => {
  const many = (count: number, write: (index: number) => string) =>
    Array.from({ length: count }, (_, index) => write(index)).join('\n');
  const { page, open } = await startApp();
  await open(
    traced('many', {
      'early.ts': many(12, (n) => `class E${n} { a = 'x' + this.b; b = 1; } new E${n}();`),
      'mixed.ts': `class M { a = 'x' + this.b; b = 1; } new M();
        class Base { size = 1; half = this.size / 2; get top() { return 1; } set top(value) {} }
        class Sub extends Base { size = 2; } new Sub();`,
    }),
  );
  const choose = (name: string, value: string) =>
    page.getByLabel(`Filter by ${name}`).selectOption(value);
  expect(await page.locator('.finding').count()).toBe(14);
  await choose('file', 'mixed.ts');
  await textOf(page, '.finding-subject').toBe('M.b|Sub.size');
  await textOf(page, '.stage h2').toBe('new M');
  await page.getByRole('button', { name: 'Next finding' }).click();
  await page.getByRole('button', { name: 'Next finding' }).click();
  await textOf(page, '.stage h2').toBe('new M');
  await choose('level', 'warning');
  await textOf(page, '.finding-subject').toBe('Sub.size');
  await choose('kind', 'read-before-init');
  await textOf(page, '.findings').toContain('No finding passes these filters.');
  expect(await axeViolations(page)).toEqual([]);
});

test('the list shows each run’s first finding, and tells runs of one title apart', async () => {
  const { page, add, visit } = await startApp();
  const ids = [
    await add(traced('app.ts', VIRTUAL_CALL)),
    await add(traced('app.ts', FIXED_VIRTUAL_CALL)),
  ];
  await visit();
  await textOf(page, '.run-first').toMatch(/^SalesReport: region is read before .* main\.ts:11$/);
  const [newer, older] = await page.locator('.run-facts').allTextContents();
  expect(newer).toContain(`1 fewer error than the run before · #${ids[1].slice(-8)}`);
  expect(older).toContain(`1 construction of 1 class · #${ids[0].slice(-8)}`);
});

test('a member that was assigned undefined is not called unset', async () => {
  const { page, open } = await startApp();
  await open(
    traced(
      'a',
      'class A { bare; given = undefined; constructor() { this.stored = undefined; } } new A();',
    ),
  );
  await page.keyboard.press('End');
  await textOf(page, '.member dd').toBe('declared, unset|undefined|undefined');
});

test('observations are drawn quietly, and unchecked classes are listed with the terminal’s counts', async () => {
  const trace = traced(
    'quiet',
    `class Other {} new Other();
    class Inbox { text = this.unread ?? 0; unread = 0; } new Inbox();
    class Draft {}`,
  );
  const { page, open } = await startApp();
  await open(trace, '&construction=0');
  await textOf(page, '.all-clear').toContain('No findings');
  await page.getByText('1 observation without effect').click();
  await page
    .locator('#observations')
    .getByRole('button', { name: /unread/ })
    .click();
  await textOf(page, '.sentence').toContain('reads unread');
  await textOf(page, '.it-track .it-glyph-observation').toMatch(/^Without effect: unread /);
  expect(await page.locator('.it-mark, .it-callout').count()).toBe(0);

  const counts = 'Checked 2 of 3 loaded classes; 1 was never constructed.';
  await page.getByText(counts).click();
  await textOf(page, '#unchecked li').toBe('Draftmain.ts:3');
  expect(await axeViolations(page)).toEqual([]);
  const { stdout } = await initrace(
    makeProject({ 'trace.json': trace }),
    'report',
    '--steps',
    'trace.json',
  );
  expect(stdout).toContain(counts);
  expect(stdout).toMatch(/read unread.*○ read-before-init, without effect/);
});
