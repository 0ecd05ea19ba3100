import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { initrace, makeProject, root } from '../support/project.ts';
import {
  example,
  exported,
  HOSTILE_FIELD,
  HOSTILE_NAME,
  hostileProgram,
  meshProgram,
  read,
  sampleSource,
  traced,
  useBrowser,
} from './support.ts';

const open = useBrowser();
const FORMATS = ['html', 'svg', 'mermaid', 'perfetto'];
const virtualCall = { 'main.ts': sampleSource('virtual-call') };

async function openExport(folder: string, format: string, options = {}) {
  const path = join(folder, `out.${format}`);
  writeFileSync(path, await exported(folder, format));
  return open(`file://${path}`, options);
}

test('the manual’s commands write four files, the same again from another folder', async () => {
  const runs = [];
  for (const folder of [makeProject(virtualCall), makeProject(virtualCall)]) {
    for (const command of example('export.sh').trim().split('\n')) {
      expect((await initrace(folder, ...command.split(' ').slice(2))).exitCode).toBe(0);
    }
    const names = ['timeline.html', 'timeline.svg', 'timeline.mmd', 'perfetto.json'];
    runs.push(names.map((name) => read(folder, name)));
  }
  expect(runs[0]).toEqual(runs[1]);
  const [html, svg, mermaid, perfetto] = runs[0];
  expect(gzipSync(html).length).toBeLessThanOrEqual(45_000);
  expect(svg).toMatch(
    /^<svg xmlns=[^>]*>\n<title>Timeline of new SalesReport<\/title>\n<desc>.*region/,
  );
  expect(mermaid).toContain('sequenceDiagram');
  expect(JSON.parse(perfetto).traceEvents.length).toBeGreaterThan(5);
});

test('the page opens from disk with no request, and offers each construction with a finding', async () => {
  const program = `${virtualCall['main.ts']}\nclass Box { area = this.side * 2; side = 3; }\nnew Box();`;
  const page = await openExport(await traced({ 'main.ts': program }), 'html');
  expect(await page.locator('.it-line-here').textContent()).toContain('this.region');
  await page.getByLabel('Construction').selectOption('new Box');
  expect(await page.locator('.it-message').textContent()).toContain('side');
  expect(page.requested).toEqual([page.url()]);
});

test('the picture is light or dark as its reader’s system is', async () => {
  const page = await openExport(await traced(virtualCall), 'svg');
  const ground = () => page.locator('.it-card').evaluate((node) => getComputedStyle(node).fill);
  expect(await ground()).toBe('rgb(255, 255, 255)');
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await ground()).toBe('rgb(20, 23, 31)');
  expect(page.requested).toEqual([page.url()]);
});

test('an export holds only the source that it shows', async () => {
  const folder = await traced({
    'main.ts': `import './other.js';\n// FAR_AWAY${'\n'.repeat(30)}class Shown { a = 1; }\nnew Shown();`,
    'other.ts': 'class Other { b = this.c; c = "OTHER_FILE"; }\nnew Other();\nexport {};',
  });
  expect(read(folder, 'trace.json')).toMatch(/FAR_AWAY/);
  for (const format of FORMATS) {
    const text = await exported(folder, format, '--class', 'Shown');
    expect(text).toContain('Shown');
    expect(text).not.toMatch(/FAR_AWAY|OTHER_FILE|other\.ts/);
  }
  expect(await exported(folder, 'html')).toContain('OTHER_FILE');
});

test('markup in names, values and source stays text', async () => {
  const folder = await traced({ 'main.ts': hostileProgram });
  const page = await openExport(folder, 'html');
  expect(await page.title()).toContain(HOSTILE_NAME);
  expect(await page.locator('.title').textContent()).toContain(HOSTILE_NAME);
  expect(await page.locator('.it-message').textContent()).toContain(HOSTILE_FIELD);
  expect(await page.locator('.it-source').textContent()).toContain('<script>alert(2)</script>');
  expect(await page.locator('img, [onload]').count()).toBe(0);

  const picture = await openExport(folder, 'svg');
  expect(await picture.locator('parsererror, img, script, [onload]').count()).toBe(0);
  expect(await picture.locator('.it-title').textContent()).toContain(HOSTILE_NAME);
  expect(await picture.locator('.it-field-name').allTextContents()).toContain(HOSTILE_FIELD);
});

test('a Mesh subclass opens on its finding, and unfolds to its whole chain', async () => {
  const folder = await traced({ 'main.ts': meshProgram }, ['three'], '--include', 'three');
  expect(gzipSync(await exported(folder, 'html')).length).toBeLessThanOrEqual(66_000);
  const page = await openExport(folder, 'html');
  await page.locator('.it-mark').waitFor();
  const lanes = () => page.locator('.it-lane-name').allTextContents();
  expect((await lanes()).slice(0, 3)).toEqual(['Mesh', 'Ship', 'Frigate']);
  const chain = ['EventDispatcher', 'Object3D', 'Mesh', 'Ship', 'Frigate'];
  const fields = () => page.locator('.it-field-name').allTextContents();
  expect((await fields())[0]).toBe('cannons');
  expect((await fields()).length).toBeLessThan(10);
  await page.locator('.it-field[data-fields] text').click();
  expect(await fields()).toContain('quaternion');
  await page.getByRole('button', { name: 'Show everything' }).click();
  expect((await lanes()).slice(0, 5)).toEqual(chain);
});

test('a finding outside any construction has a picture and a page', async () => {
  const sample = join(root, 'samples/import-cycle');
  const names = readdirSync(sample).filter((name) => name.endsWith('.ts'));
  const folder = await traced(Object.fromEntries(names.map((name) => [name, read(sample, name)])));
  for (const format of FORMATS) expect(await exported(folder, format)).toContain('Circle');
  const page = await openExport(folder, 'html');
  expect(await page.locator('.it-line-here').textContent()).toContain('class Circle extends Shape');
  expect(await page.locator('.it-lane-name').allTextContents()).toEqual([
    'main.ts',
    'shape.ts',
    'circle.ts',
  ]);
  expect(await page.locator('.it-callout-main text').textContent()).toMatch(/^Shape is used here/);
});

test('bad input is named, exits 2 and overwrites nothing', async () => {
  const folder = await traced({ ...virtualCall, 'cut.json': '{"version":1', 'keep.svg': 'kept' });
  const trace = read(folder, 'trace.json');
  const cases = {
    'gone.json --out keep.svg': /gone\.json: there is no such file/,
    'cut.json --out keep.svg': /cut\.json: .*JSON/,
    'trace.json --class Nope --out keep.svg': /no construction of Nope\. It has: SalesReport/,
    'trace.json --format png': /png.*html, embed, svg, mermaid, perfetto/,
    'trace.json': /Choose a --format/,
    'trace.json --format svg --out .': /it is a folder/,
    'trace.json --format svg --out main.ts': /source file/,
    'trace.json --out trace.json': /the trace itself/,
  };
  for (const [words, message] of Object.entries(cases)) {
    const { stderr, exitCode } = await initrace(folder, 'export', ...words.split(' '));
    expect({ stderr, exitCode }).toEqual({ stderr: expect.stringMatching(message), exitCode: 2 });
  }
  expect([read(folder, 'keep.svg'), read(folder, 'trace.json')]).toEqual(['kept', trace]);
});
