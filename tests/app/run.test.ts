import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeProject, root } from '../support/project.ts';
import { VIRTUAL_CALL } from '../support/trace-source.ts';
import { eventually, isInSight, startApp, textOf, traced, tracedByCli } from './app.ts';
import { manyClasses, MESH, SHOP } from './programs.ts';

const shop = traced('shop', SHOP);

test('a run opens on its first finding, with the timeline and the source in sight', async () => {
  const { page, open } = await startApp();
  await open(traced('report.ts', VIRTUAL_CALL));
  await textOf(page, '.source-line[aria-current] code').toContain('this.region');
  await textOf(page, '.finding').toMatch(/read-before-init.*Why.*Fix/);
  for (const selector of [
    '.it-message',
    '.it-callout-main',
    '.sentence',
    '.source-note.error',
    '.source-note.info',
  ])
    expect(await isInSight(page.locator(selector).first()), selector).toBe(true);
});

test('findings lead to their constructions and to their other halves', async () => {
  const { page, open } = await startApp();
  await open(shop);
  await textOf(page, '.finding-subject').toBe('Cart.owner|Receipt.shop');
  await page.getByRole('button', { name: /Receipt\.shop/ }).click();
  await textOf(page, '.stage h2').toBe('new Receipt');
  await page.locator('.finding').getByRole('button', { name: 'main.ts:11' }).click();
  await textOf(page, '.source-line[aria-current] code').toBe("  shop = 'corner';");

  // The explanation stays open while another class is looked at, and still leads back.
  await page.getByRole('treeitem', { name: /Badge/ }).click();
  await page.locator('.finding').getByRole('button', { name: 'main.ts:11' }).click();
  await textOf(page, '.sentence').toMatch(/Receipt.*shop/);

  await page.getByRole('button', { name: 'Next finding' }).click();
  await textOf(page, '.stage h2').toBe('new Cart');
  await page.goBack();
  await textOf(page, '.stage h2').toBe('new Receipt');
});

test('the hierarchy shows bases above subclasses, with counts and badges', async () => {
  const { page, open } = await startApp();
  await open(shop);
  const tree = page.getByRole('tree', { name: 'Classes' });
  const rows = await tree
    .getByRole('treeitem')
    .evaluateAll((items) =>
      items.map((item) =>
        [
          item.ariaLevel,
          item.querySelector('.tree-name')!.textContent,
          item.querySelector('.tree-count')?.textContent,
          item.querySelector('.badge')?.ariaLabel,
        ]
          .filter(Boolean)
          .join(' '),
      ),
    );
  expect(rows).toEqual([
    '1 Widget',
    '2 Cart ×1 1 error',
    '2 Badge ×3',
    '1 Receipt ×1 1 error',
    '1 Money ×1',
  ]);

  await tree.getByRole('treeitem', { name: /Money/ }).click();
  await textOf(page, '.stage h2').toBe('new Money');
  await page.getByRole('button', { name: 'inside new Cart' }).click();
  await textOf(tree, '[aria-selected] .tree-name').toBe('Cart');
  await page.getByRole('tree', { name: 'Static initialization' }).getByRole('treeitem').click();
  await textOf(page, '.stage h2').toBe('statics of Widget');
  await textOf(page, '.it-members [scope=row]').toBe('made');
});

test('search finds classes by name, field and file', async () => {
  const { page, open } = await startApp();
  await open(shop);
  const classes = page.getByRole('tree', { name: 'Classes' });
  for (const [query, names] of [
    ['badge', 'Widget|Badge'],
    ['currency', 'Money'],
    ['lib/', 'Widget|Money'],
  ]) {
    await page.getByRole('searchbox').fill(query);
    await textOf(classes, '.tree-name').toBe(names);
  }
  await page.getByRole('searchbox').fill('zebra');
  await textOf(page, '.outline-status').toBe('No class, field or file matches “zebra”.');
  await page.getByRole('searchbox').fill('colour');
  await page.keyboard.press('Enter');
  await textOf(page, '.stage h2').toBe('new Badge');
});

test('each path through a class can be chosen, and the one with the finding comes first', async () => {
  const { page, open } = await startApp();
  await open(
    traced(
      'paths',
      `class Job {
    constructor(urgent: boolean) { if (urgent) console.log(this.name.length); this.name = 'job'; }
  }
  for (let index = 0; index < 5; index++) new Job(false);
  try { new Job(true); } catch {}`,
    ),
  );
  await textOf(page, '.stage-subject .badge').toContain('threw');
  await page.getByRole('combobox').selectOption({ label: 'Path 1 of 2 · ×5' });
  await textOf(page, '.stage-subject').toContain('5 times');
});

test('a finding outside any construction shows its source', async () => {
  const { page, open } = await startApp();
  await open(await tracedByCli(join(root, 'samples/import-cycle')));
  await textOf(page, '.finding-kind').toBe('class-before-init');
  expect(await page.getByRole('button', { name: 'Other languages' }).count()).toBe(0);
  await textOf(page, '.source-line[aria-current] code').toContain('extends');
  await page.reload();
  await textOf(page, '.source-line[aria-current] code').toContain('extends');
});

test('caps and host notes are shown, and an empty run says why it is empty', async () => {
  const { page, open } = await startApp();
  const cut = structuredClone(shop);
  cut.caps.push({ kind: 'depth', limit: 100, dropped: 7 });
  cut.run.notes = ['vendor.js could not be instrumented.'];
  await open(cut);
  await textOf(page, '.notices').toMatch(
    /vendor\.js could not be instrumented.*more than 100 deep/,
  );

  await open(traced('idle', 'class Unused { x = 1 }'));
  await textOf(page, '.message').toContain('Nothing was traced');
  await page.keyboard.press('ArrowRight');
  expect(await page.getByText('No findings').count()).toBe(0);
});

test('markup in titles, names, values and source stays text', async () => {
  const { page, open, visit } = await startApp();
  const markup = '<img src=x onerror=alert(1)></script>';
  await open(
    traced(markup, {
      [`${markup}.ts`]: `class A { first = this['${markup}'] + 1; '${markup}' = '<b>'; } new A();`,
    }),
  );
  await page.keyboard.press('End');
  for (const selector of ['h1', '.member dt', '.source-line', '.finding-subject'])
    await textOf(page, selector).toContain(markup);
  expect(await page.locator('main :is(img, script, b)').count()).toBe(0);
  await visit();
  await textOf(page, '.run-title').toBe(markup);
});

test('a three.js Mesh subclass shows its whole chain and the early read', async () => {
  const { page, open } = await startApp({ viewport: { width: 1440, height: 900 } });
  await open(
    await tracedByCli(
      makeProject({ 'main.ts': MESH, 'package.json': { type: 'module' } }, ['three']),
      '--include',
      'three',
    ),
  );
  await page.getByRole('button', { name: 'Show everything' }).click();
  await textOf(page, '.it-lane-name').toMatch(/^EventDispatcher\|Object3D\|Mesh\|Actor\|Enemy/);
  await textOf(page, '.finding-subject').toBe('Enemy.health');
  await textOf(page, '.source-line[aria-current] code').toContain('this.health');
  expect(await isInSight(page.locator('.it-callout-main'))).toBe(true);

  await page.getByRole('searchbox').fill('Vector3');
  await page.keyboard.press('Enter');
  await textOf(page, '.stage h2').toBe('new Vector3');
  await page.getByRole('button', { name: 'Timeline' }).click();
  await page.getByRole('button', { name: 'Next step' }).click();
  await textOf(page, '.source-tabs [aria-pressed=true]').toBe('three.core.js');
  expect(await isInSight(page.locator('.source-focus').first())).toBe(true);
  await textOf(page, '.source-line .syntax-keyword').toContain('this');
  // The file has tens of thousands of lines.
  expect(await page.locator('.source-line').count()).toBeLessThan(100);
});

test('a run of many classes draws only what is in sight, and any class can be reached', async () => {
  const { page, open } = await startApp();
  await open(traced('many', manyClasses(1000, 3)));
  expect(await page.getByRole('treeitem').count()).toBeLessThan(100);
  await page.getByRole('treeitem').first().press('End');
  await textOf(page, '.tree-row:focus .tree-name').toBe('Class999');
  await page.locator('.outline-scroll').evaluate((box) => box.scrollTo(0, box.scrollHeight / 2));
  await textOf(page, '.tree-name').toContain('Class500|Class501');

  await page.keyboard.press('/');
  await page.keyboard.insertText('Class987');
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Timeline' }).click();
  await textOf(page, '.source-line[aria-current] code').toContain('Class987');
  expect(await page.locator('.source-line').count()).toBeLessThan(100);
  await page.locator('.source-scroll').evaluate((box) => box.scrollTo(0, 0));
  await eventually(() => page.locator('.source-line code').first().textContent()).toBe(
    'class Class0 {',
  );
});
