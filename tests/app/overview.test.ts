import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { UNKNOWN_VALUE } from '../../tracer/trace/format.ts';
import { initrace, makeProject } from '../support/project.ts';
import {
  axeViolations,
  downloaded,
  eventually,
  isInSight,
  startApp,
  textOf,
  traced,
  tracedByCli,
  urlParam,
} from './app.ts';

const LAPTOP = { viewport: { width: 1366, height: 768 } };

/** Seven levels with ten fields, a nested object and an override each, and a virtual call in a loop. */
const levels = Array.from({ length: 7 }, (_, level) => {
  const fields = Array.from({ length: 10 }, (_, field) => `value${level}_${field} = ${field};`);
  return `class Level${level} ${level ? `extends Level${level - 1}` : ''} {
  ${fields.join(' ')}
  part${level} = new Part();
  ${level ? '' : 'hint?: string;'}
  constructor() {
    ${level ? 'super();' : 'this.prepare();'}
    this.kind = 'level ${level}';
  }
  prepare() { this.preparedBy = ${level}; }
}`;
});
const deep = traced(
  'deep',
  `class Part { constructor() { ${Array.from({ length: 40 }, (_, n) => `this.p${n} = ${n};`).join(' ')} } }
${levels.join('\n')}
new Level6();`,
);

async function expectWholeOverview(page: Page, names: RegExp) {
  await textOf(page, '.it-turn-name').toMatch(names);
  const overflow = (box: Element) => box.scrollHeight - box.clientHeight;
  await eventually(() => page.locator('.it-order').evaluate(overflow)).toBe(0);
  expect(await isInSight(page.locator('.it-turn .it-word').last())).toBe(true);
  expect(await page.locator('.it-word-more').count()).toBe(0);
  expect(await isInSight(page.getByRole('rowheader', { name: /^Overridden/ }))).toBe(true);
}

const rowOf = (page: Page, name: string) => page.locator(`tr[data-member=${name}]`);

test('a class without findings opens on who sets what, and a row leads to its steps', async () => {
  const { page, open } = await startApp(LAPTOP);
  await open(deep);
  await expectWholeOverview(page, /^Level0\|Level1\|.*\|Level6$/);
  await textOf(page, '.it-turn .it-word-virtual text').toBe('Level6.prepare()');
  await textOf(page, '.it-turn .it-word[data-member=part3] text').toBe('part3|Part');
  await textOf(page, '.it-members [scope=rowgroup]').toBe(
    'Overridden1|Unset at the end1|The rest78',
  );
  await textOf(rowOf(page, 'kind'), 'td').toMatch(
    /^1Level0\|1Level02Level1.*7Level6\|\|"level 6"$/,
  );
  await textOf(rowOf(page, 'hint'), 'td').toBe('1Level0|||undefined');
  expect(await axeViolations(page)).toEqual([]);

  await rowOf(page, 'value4_2').click();
  await textOf(page, '.sentence').toBe('Level4 initializes its field value4_2 to 2.');
  await textOf(page, '.it-field-name').toMatch(/^value4_2\|\d+ more$/);
  await urlParam(page, 'member').toBe('value4_2');
  await page.reload();
  await textOf(page, '.it-field-name').toMatch(/^value4_2\|/);

  await page.getByRole('button', { name: 'Show everything' }).click();
  expect(await isInSight(page.locator('.it-tag-text'))).toBe(true);
  expect(await isInSight(page.locator('.it-cursor-span'))).toBe(true);
  await page.goBack();
  await expectWholeOverview(page, /Level6$/);
  await page.keyboard.press('ArrowRight');
  await urlParam(page, 'step').toBe('2');
});

test('exports open on the overview too, as the command writes them', async () => {
  const { page, open } = await startApp(LAPTOP);
  await open(deep);
  const folder = makeProject({ 'trace.json': deep });
  for (const format of ['svg', 'html']) {
    await page.getByRole('button', { name: 'Export' }).click();
    const { text } = await downloaded(
      page,
      page.getByRole('button', { name: RegExp(`^${format}`, 'i') }),
    );
    expect((await initrace(folder, 'export', 'trace.json', '--format', format)).stdout).toBe(text);
    const other = await page.context().newPage();
    await other.goto(`file://${makeProject({ [`out.${format}`]: text })}/out.${format}`);
    await textOf(other, '.it-turn-name').toMatch(/^Level0\|.*Level6$/);
    await textOf(other, format === 'svg' ? 'text' : 'th').toMatch(/Overridden.*kind/);
    if (format === 'svg') continue;
    await expectWholeOverview(other, /Level6$/);
    await rowOf(other, 'preparedBy').click();
    await textOf(other, '.sentence').toBe('Level6.prepare() sets preparedBy to 6.');
    await other.getByRole('button', { name: 'Overview' }).click();
    await expectWholeOverview(other, /Level6$/);
  }
});

test('all of a three.js material fits a laptop, and a phone needs no sideways scrolling', async () => {
  const main = "import { MeshPhysicalMaterial } from 'three';\nnew MeshPhysicalMaterial();";
  const folder = makeProject({ 'main.ts': main, 'package.json': { type: 'module' } }, ['three']);
  const { page, open } = await startApp(LAPTOP);
  await open(await tracedByCli(folder, '--include', 'three'));
  await expectWholeOverview(page, /^EventDispatcher\|Material\|MeshStandardMaterial\|MeshPhys/);
  const rows = await page.locator('tr[data-member]').count();
  expect(rows).toBeGreaterThan(100);
  expect(await page.locator('.it-word[data-member]').count()).toBeGreaterThan(rows);

  await page.setViewportSize({ width: 390, height: 800 });
  const widths = (box: Element) => box.scrollWidth - box.clientWidth;
  for (const box of ['main', '.it-order'])
    await eventually(() => page.locator(box).evaluate(widths)).toBe(0);
});

test('a prediction says so in the page and in every export', async () => {
  const folder = makeProject({
    'main.ts': 'export class Box { size: number; constructor(size: number) { this.size = size; } }',
  });
  await initrace(folder, 'check', '--class', 'Box', '--out', 'trace.json');
  const { page, open } = await startApp(LAPTOP);
  await open(JSON.parse(readFileSync(join(folder, 'trace.json'), 'utf8')));
  await textOf(page, '.stage-subject .badge').toBe('Predicted');
  await textOf(page, '.all-clear').toBe('No findings in the predicted order.');
  await textOf(rowOf(page, 'size'), 'code').toBe(UNKNOWN_VALUE);
  for (const format of ['html', 'svg', 'mermaid', 'perfetto']) {
    const { stdout } = await initrace(folder, 'export', 'trace.json', '--format', format);
    expect(stdout, format).toContain('Predicted from the source');
  }
});
