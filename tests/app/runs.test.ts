import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { VIRTUAL_CALL } from '../support/trace-source.ts';
import { downloaded, eventually, startApp, textOf, traced } from './app.ts';

const buggy = traced('report.ts', VIRTUAL_CALL);
const clean = traced('clean.ts', 'class A { x = 1 } new A();');

async function drop(page: Page, name: string, text: string) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent('main', 'dragenter', { dataTransfer });
  expect(await page.getByText('Drop a trace file to open it').isVisible()).toBe(true);
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

test('an empty list says how to make a run, and new runs appear live with their verdicts', async () => {
  const { page, add, visit } = await startApp();
  await visit();
  await textOf(page, '.message').toContain('initrace run app.ts');
  await add(buggy);
  await add(clean);
  await add(traced('empty.ts', 'let x = 1;'));
  await textOf(page, '.run-title').toBe('empty.ts|clean.ts|report.ts');
  await textOf(page, '.run-verdict').toBe('Nothing traced|No findings|1 error');
  expect(await page.locator('.message').count()).toBe(0);

  await page.getByRole('link', { name: /report\.ts/ }).click();
  await textOf(page, '.stage h2').toBe('new SalesReport');
  await page.goBack();
  await textOf(page, 'h1').toBe('Runs');
});

test('a long list comes a page at a time, and a new run takes no focus away', async () => {
  const { page, add, visit } = await startApp();
  await Promise.all(Array.from({ length: 53 }, () => add(clean)));
  await visit();
  const rows = page.locator('.run-summary');
  await eventually(() => rows.count()).toBe(50);
  await page.getByRole('button', { name: 'Show older runs' }).click();
  await eventually(() => rows.count()).toBe(53);
  expect(await page.getByRole('button', { name: 'Show older runs' }).count()).toBe(0);

  await rows.first().focus();
  await add(buggy);
  await eventually(() => rows.count()).toBe(54);
  expect(await rows.nth(1).evaluate((row) => row === document.activeElement)).toBe(true);
});

test('a dropped trace opens, and a file that is no trace is refused by name', async () => {
  const { page, visit, dir } = await startApp();
  await visit();
  await drop(page, 'notes.txt', 'not json');
  await textOf(page, '.toast').toMatch(/Cannot open notes\.txt\. .*JSON/);
  await drop(page, 'trace.json', JSON.stringify(buggy));
  await textOf(page, '.finding-subject').toBe('SalesReport.region');
  expect(readdirSync(dir).filter((name) => name.endsWith('.json'))).toHaveLength(1);
});

test('a picked trace opens, also in UTF-16', async () => {
  const { page, visit } = await startApp();
  await visit();
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    page.getByRole('button', { name: 'Open a trace file' }).click(),
  ]);
  const buffer = Buffer.from(`\ufeff${JSON.stringify(buggy)}`, 'utf16le');
  await chooser.setFiles({ name: 'trace.json', mimeType: 'application/json', buffer });
  await textOf(page, 'h1').toBe('report.ts');
});

test('a run downloads whole, and is deleted only after a confirmation', async () => {
  const { page, open, url } = await startApp();
  const id = await open(buggy);
  const file = await downloaded(page, page.getByRole('button', { name: 'Download' }));
  expect(file.name).toBe('report-ts.trace.json');
  expect(JSON.parse(file.text)).toEqual(buggy);

  const status = async () => (await fetch(`${url}/api/runs/${id}`)).status;
  await page.getByRole('button', { name: 'Delete report.ts' }).click();
  await page.getByRole('button', { name: 'Cancel' }).click();
  expect(await status()).toBe(200);
  await page.getByRole('button', { name: 'Delete report.ts' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
  await textOf(page, '.message h2').toBe('No runs yet');
  expect(await status()).toBe(404);
});

test('a damaged run, a missing run and a stopped server are each explained', async () => {
  const { page, dir, add, visit, stopServer } = await startApp();
  await add(clean);
  writeFileSync(join(dir, 'broken.json'), '{"version":');
  await visit('run=broken');
  await textOf(page, '[role=alert]').toMatch(/Cannot open this run.*JSON/);
  await visit('run=gone');
  await textOf(page, '[role=alert]').toContain('This run is not here');

  await page.getByRole('link', { name: 'See all runs' }).click();
  await textOf(page, '.run-verdict').toMatch(/Damaged/);
  await textOf(page, '.connection').toBe('Live');
  await stopServer();
  await textOf(page, '.connection').toBe('Not connected');
  await page.getByRole('link', { name: /clean\.ts/ }).click();
  await textOf(page, '[role=alert]').toContain('The server does not answer');
});

test('an open run follows its trace as it grows', async () => {
  const { page, open, replace } = await startApp();
  const id = await open(clean);
  await textOf(page, '.all-clear').toContain('No findings');
  expect(await page.getByRole('button', { name: 'Next finding' }).count()).toBe(0);
  await replace(id, traced('clean.ts', `class A { x = 1 } new A();\n${VIRTUAL_CALL}`));
  await textOf(page, '.stage h2').toBe('new SalesReport');

  await page.getByRole('treeitem', { name: /^A/ }).click();
  await page.getByRole('button', { name: 'Timeline' }).click();
  await page.getByRole('button', { name: 'Next step' }).click();
  await replace(
    id,
    traced('clean.ts', `class Z {} new Z(); class A { x = 1 } new A();\n${VIRTUAL_CALL}`),
  );
  await textOf(page, '.tree-name').toContain('Z');
  await textOf(page, '.stage h2').toBe('new A');
  await textOf(page, '.it-position').toMatch(/^step 2 /);
});
