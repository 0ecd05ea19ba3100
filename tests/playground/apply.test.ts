import { expect, test } from 'vitest';
import { traceSource, VIRTUAL_CALL } from '../support/trace-source.ts';
import { accessibilityViolations, editor, printed, replaceText, status, useSite } from './page.ts';

const site = useSite();

test('Apply makes the edit, the run follows, and one undo takes it back', async () => {
  const { page } = await site.open('#playground&sample=virtual-call');
  const apply = page.getByRole('button', { name: 'Apply unsafe edit' });
  await page.getByText("not among the object's own keys").waitFor();
  expect(await page.locator('.suggestion del code').allTextContents()).toEqual([
    "  region = 'north';",
  ]);
  expect(await accessibilityViolations(page)).toEqual([]);

  await apply.click();
  await status(page, '0 findings');
  expect(await printed(page)).toEqual(['Sales: north']);
  expect(await editor(page).innerText()).toContain('get region(): string {');

  await page.keyboard.press('ControlOrMeta+z');
  await status(page, '1 finding');
  expect(await printed(page)).toEqual(['Sales: undefined']);

  // The last timeline stays while the code does not compile, but its edit no longer fits.
  await apply.waitFor();
  await replaceText(page, 'class {');
  await status(page, 'Does not compile');
  await apply.click();
  await page.getByText('the code has changed since this was suggested').waitFor();
  expect(await editor(page).innerText()).toBe('class {');
});

test('Apply leaves the code alone when a run with the edit is worse', async () => {
  const source = `class Model { label = this.describe(); describe() { return ''; } }
class User extends Model { name = 'Ann'; describe() { return 'User ' + this.name; } }
console.log(JSON.stringify({ user: new User() }));`;
  const { page } = await site.open('#playground&sample=virtual-call&fixed');
  await status(page, '0 findings');
  await replaceText(page, source);
  await page.getByRole('button', { name: 'Apply unsafe edit' }).click();
  await page.getByText('goes missing from what the program prints').waitFor();
  expect(await editor(page).innerText()).toBe(source);
  expect(await accessibilityViolations(page)).toEqual([]);
});

test('a finding without Apply says why', async () => {
  const { page } = await site.open('#playground&sample=leaked-this');
  await page.getByText('There is no edit to apply: the fix is a design decision.').waitFor();
  await page.getByLabel('Sample', { exact: true }).selectOption('mixins');
  await page.locator('.output-line', { hasText: 'cacheKey' }).waitFor();
  await page.getByText(/^There is no edit to apply: \w/).waitFor();
  expect(await page.getByRole('button', { name: /^Apply/ }).count()).toBe(0);
});

test("a run's page draws without the compiler, and then shows the edit as text", async () => {
  const { trace } = traceSource(VIRTUAL_CALL.replace("'north'", "'<img src=x>'"));
  const response = await fetch(`${site.url}/api/runs`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(trace),
  });
  const { page } = await site.open('');
  const held = new Promise((hold) => page.context().route('**/compiler.js', hold));
  await page.goto(`${site.url}/#run=${(await response.json()).id}`);
  await page.locator('.it-timeline svg text', { hasText: 'region' }).first().waitFor();
  await (await held).continue();

  await page.getByText('Not yet proved').waitFor();
  expect(await page.locator('.suggestion ins').allInnerTexts()).toContainEqual(
    expect.stringContaining("return '<img src=x>';"),
  );
  expect(await page.getByRole('button', { name: 'Apply' }).count()).toBe(0);
});
