import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { analyze } from '../../tracer/analysis/analyze.ts';
import { initrace, makeProject } from '../support/project.ts';
import {
  downloaded,
  eventually,
  startApp,
  stepOf,
  textOf,
  traced,
  tracedByCli,
  urlParam,
} from './app.ts';

const LAPTOP = { viewport: { width: 1366, height: 768 } };
const range = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

/** One class with eight findings, and twelve namesakes in twelve folders with one each. */
const FILES = {
  'main.ts': `class Form {
${range(8)
  .map((n) => `  text${n} = 'is ' + this.field${n};\n  field${n} = ${n};`)
  .join('\n')}
}
new Form();`,
  ...Object.fromEntries(
    range(12).map((n) => [
      `part${n}/index.ts`,
      `{ class Row { text = 'is ' + this.id; id = ${n}; } new Row(); }`,
    ]),
  ),
};
const many = traced('many', FILES);
const openSubject = (page: Page) => textOf(page, '[aria-expanded=true] .finding-subject');
const openFinding = (page: Page, name: string) =>
  page.locator('.finding-head', { hasText: name }).click();

test('the address names the open finding, through a step, a reload and Back', async () => {
  const { page, open } = await startApp(LAPTOP);
  await open(many);
  await openFinding(page, 'field8');
  const atFinding = await stepOf(page);
  await page.keyboard.press('ArrowLeft');
  await urlParam(page, 'step').toBe(String(await stepOf(page)));
  await urlParam(page, 'finding').toBe(analyze(many).findings[7]!.id);
  await page.reload();
  await openSubject(page).toBe('Form.field8');
  await textOf(page, '.it-callout-main').toContain('field8');

  await page.goBack();
  await eventually(() => stepOf(page)).toBe(atFinding);
  await page.goBack();
  await openSubject(page).toBe('Form.field1');
});

test('an export shows the open finding, and the command can choose it', async () => {
  const { page, open } = await startApp(LAPTOP);
  await open(many);
  await openFinding(page, 'field8');
  const folder = makeProject({ 'trace.json': many });
  const command = (format: string, name: string) =>
    initrace(folder, 'export', 'trace.json', '--format', format, '--finding', name);
  for (const [format, name] of [
    ['svg', 'Form.field8'],
    ['html', analyze(many).findings[7]!.id],
  ]) {
    await page.getByRole('button', { name: 'Export' }).click();
    const { text } = await downloaded(
      page,
      page.getByRole('button', { name: RegExp(`^${format}`, 'i') }),
    );
    expect((await command(format, name)).stdout).toBe(text);
    const other = await page.context().newPage();
    await other.goto(`file://${makeProject({ [`out.${format}`]: text })}/out.${format}`);
    await textOf(other, '.it-callout-main text').toMatch(/^field8 [^|]*$/);
    if (format === 'html') await textOf(other, '.it-message').toContain('field8');
  }
  expect((await command('svg', 'Form.nothing')).stderr).toMatch(
    /no finding Form\.nothing\. It has: main\.ts:2 or Form\.field1, /,
  );
});

test('namesakes say their folders, and filters are in the address and leave the keys alone', async () => {
  const { page, open } = await startApp(LAPTOP);
  await open(many);
  await textOf(page, '.finding-facts [title]').toMatch(/main\.ts:16\|part1\/index\.ts:1\|part2\//);
  await textOf(page, '.tree-hint').toContain('part1/index.ts|part2/index.ts');

  const filter = page.getByRole('combobox', { name: 'Filter by file' });
  await filter.focus();
  await filter.selectOption('part7/index.ts');
  const step = await stepOf(page);
  await page.keyboard.press('ArrowRight');
  expect(await stepOf(page)).toBe(step + 1);
  await page.getByRole('searchbox').fill('Row');
  await urlParam(page, 'search').toBe('Row');
  await page.reload();
  await textOf(page, '.finding-facts [title]').toBe('part7/index.ts:1');
  expect(await page.getByRole('searchbox').inputValue()).toBe('Row');
});

test('a live update leaves the finding, the step, the scrolling and the focus where they are', async () => {
  const { page, open, replace } = await startApp(LAPTOP);
  const id = await open(many);
  await openFinding(page, 'part9/');
  await page.keyboard.press('ArrowRight');
  await page.locator('.outline-scroll').evaluate((box) => box.scrollTo(0, 40));
  const place = async () => ({
    step: await stepOf(page),
    open: await page.locator('[aria-expanded=true] .finding-facts').textContent(),
    focused: await page.locator(':focus').textContent(),
    top: Math.round((await page.locator(':focus').boundingBox())!.y),
    rowTop: (await page.getByRole('treeitem', { name: /part3/ }).boundingBox())!.y,
  });
  await page.locator('.suggestion-diff').waitFor();
  const before = await place();

  const first = `{ class Row { text = 'is ' + this.id; id = 0; } new Row(); }`;
  await replace(id, traced('many', { 'part0/index.ts': first, ...FILES }));
  await textOf(page, '.findings .panel-title .badge').toMatch(/^21 /);
  expect(await place()).toEqual(before);
});

const lateUse = (isFixed: boolean) => ({
  'main.ts': `class Line {
  socket!: { send(): void };
  open() { this.socket = { send() {} }; }
  say() { this.socket.send(); }
}
class Fine { a = 1; }
new Fine();
const line = new Line();
${isFixed ? 'line.open();' : ''}
try { line.say(); } catch {}
line.open();`,
});

test('a finding after construction shows in the tree and in a comparison', async () => {
  const { page, add, open, visit } = await startApp(LAPTOP);
  const fixed = await add(traced('fixed', lateUse(true)));
  const broken = await open(await tracedByCli(makeProject(lateUse(false))));
  await page.getByRole('treeitem', { name: /Fine/ }).click();
  await page.getByRole('treeitem', { name: /Line.*1 error/ }).click();
  await textOf(page, '.stage h2').toBe('new Line, and later');
  await textOf(page, '[aria-selected] .tree-name').toBe('Line');
  await page.getByRole('button', { name: 'Overview' }).click();
  await textOf(page, '.it-members th').toContain('Unset at the end1|socket');

  await visit(`compare=${fixed}&with=${broken}`);
  await eventually(() => page.locator('.run-column-head time').count()).toBe(2);
  const column = page.getByRole('region', { name: 'Run B', exact: true });
  await textOf(column, '.it-break-words').toContain('constructed');
  const place = page.locator('.differences').getByRole('link', { name: 'main.ts:4' });
  expect(await column.locator('h2 a').getAttribute('href')).toBe(await place.getAttribute('href'));
  await place.click();
  await textOf(page, '.stage h2').toBe('new Line, and later');
});
