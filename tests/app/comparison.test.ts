import { expect, test } from 'vitest';
import { VIRTUAL_CALL } from '../support/trace-source.ts';
import { startApp, stepOf, textOf, traced, urlParam } from './app.ts';
import { FIXED_VIRTUAL_CALL } from './programs.ts';

const WIPE = `class Base { constructor() { this.name = 'kept'; } }
class Derived extends Base { name: string; }
class Steady { x = 1; }
new Steady();
new Derived();`;

test('a bug and its fix stand side by side, the older first, at their first difference', async () => {
  const { page, add, open } = await startApp();
  const before = await add(traced('before', VIRTUAL_CALL));
  await open(traced('after', FIXED_VIRTUAL_CALL));
  await page.getByRole('button', { name: 'Compare' }).click();
  await page
    .getByRole('dialog')
    .getByRole('link', { name: /before/ })
    .click();
  await urlParam(page, 'compare').toBe(before);
  await textOf(page, '.run-column h2 a').toBe('before|after');
  await textOf(page, '.it-flag text').toBe('first difference|first difference');
  await textOf(page, '.differences').toMatch(
    /read-before-init.*"\[sales undefined\]""\[sales north\]"/,
  );

  const steps = () =>
    Promise.all(
      ['Run A', 'Run B'].map((name) => stepOf(page.getByRole('region', { name, exact: true }))),
    );
  const [a, b] = await steps();
  await page.keyboard.press('ArrowLeft');
  expect(await steps()).toEqual([a - 1, b - 1]);
  await page.getByRole('button', { name: 'Go to the first difference' }).click();
  expect(await steps()).toEqual([a, b]);
});

test('define and assign semantics part at the declaration responsible', async () => {
  const { page, add, visit } = await startApp();
  const ids = [
    await add(traced('define', WIPE, { fields: 'define' })),
    await add(traced('assign', WIPE, { fields: 'assign' })),
  ];
  await visit(`compare=${ids[0]}&with=${ids[1]}`);
  await textOf(page, 'h1').toBe('1 of 2 classes differs');
  await textOf(page, '.differences').toMatch(
    /name ends asResponsible: name at main\.ts:2undefined"kept"/,
  );
  await textOf(
    page.getByRole('region', { name: 'Run A', exact: true }),
    '.source-line[aria-current] code',
  ).toContain('name: string');

  await page.getByRole('combobox').selectOption({ label: 'Steady' });
  await urlParam(page, 'subject').toBe('1');
  await page.reload();
  await textOf(page, '.compare-remark').toContain('same steps');
  expect(await page.locator('.it-flag').count()).toBe(0);
});

test('equal runs, a class in one run only and a missing run are each said to be so', async () => {
  const { page, add, visit } = await startApp();
  const [one, other] = [
    await add(traced('one', 'class A { x = 1 } new A();')),
    await add(traced('other', 'class A { x = 1 } new A(); class B { y = 2 } new B();')),
  ];
  await visit(`compare=${one}&with=${one}`);
  await textOf(page, 'h1').toContain('No differences');
  await visit(`compare=${one}&with=${other}`);
  await textOf(page.getByRole('region', { name: 'Run A', exact: true }), '.message h2').toBe(
    'Not in this run',
  );
  await visit(`compare=${one}&with=gone`);
  await textOf(page, '[role=alert]').toContain('This run is not here');
});
