import { statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { traceSource } from '../support/trace-source.ts';
import { initrace, makeProject, node, root } from '../support/project.ts';
import { embedScript, example, read, sampleSource, serveFolder, useBrowser } from './support.ts';

const open = useBrowser();
const poll = (get) => expect.poll(get, { timeout: 90_000 });
const SCRIPT = '<script src="embed.js"></script>';
const TIMELINE = '<initrace-timeline src="trace.json"></initrace-timeline>';
const OTHER = `
class Part { size = 1; weight = 2; }
class Machine { part = new Part(); }
new Machine();`;

const analysisScript = () => read(root, 'dist/embed-analysis.js');

let trace: string;
beforeAll(() => {
  trace = JSON.stringify(traceSource(sampleSource('virtual-call') + '\n'.repeat(12) + OTHER).trace);
});

const site = (body: string, files = {}) =>
  makeProject({
    'index.html': `<!doctype html><html lang="en"><meta charset="utf-8"><title>Docs</title>${body}`,
    'embed.js': embedScript(),
    'embed-analysis.js': analysisScript(),
    'trace.json': trace,
    ...files,
  });
async function exportedSite(body: string) {
  const folder = site(body);
  const [exporting, copying] = example('element.sh').trim().split('\n');
  await initrace(folder, ...exporting.split(' ').slice(2));
  const script = copying.split(' ')[1].replace('node_modules/initrace/', '');
  writeFileSync(join(folder, basename(script)), read(root, script));
  return folder;
}
const visit = async (body: string, options = {}) => open(await serveFolder(site(body)), options);
const position = (scope) => scope.locator('.it-position').textContent();
const theme = (page) => page.locator('.frame').getAttribute('data-theme');

test('the script is at most 40 KB gzipped, and can stand inside a script element', () => {
  expect(gzipSync(embedScript()).length).toBeLessThanOrEqual(40_000);
  expect(gzipSync(analysisScript()).length).toBeLessThanOrEqual(75_000);
  expect(embedScript()).not.toMatch(/<\/script|<!--/i);
});

test('only a raw trace loads the analysis, from beside the script, and says so if that is missing', async () => {
  const isAnalysis = (url: string) => url.endsWith('embed-analysis.js');
  const exported = await open(await serveFolder(await exportedSite(example('element.html'))));
  await exported.locator('.it-finding').first().waitFor();
  expect(exported.requested.filter(isAnalysis)).toEqual([]);

  const inline = `<initrace-timeline><script type="application/json">${trace.replaceAll('<', '\\u003c')}</script></initrace-timeline>`;
  const folder = site(`<script src="lib/embed.js"></script>${inline}`, {
    'lib/embed.js': embedScript(),
  });
  const page = await open(`file://${folder}/index.html`);
  expect(await page.getByRole('alert').textContent()).toMatch(/needs embed-analysis\.js: copy/);
  writeFileSync(join(folder, 'lib/embed-analysis.js'), analysisScript());
  await page.reload();
  expect(await page.locator('.title').textContent()).toBe('new SalesReport');
});

test('a bundled site shows a raw trace with one import', async () => {
  const folder = site(`${TIMELINE}<script type="module" src="out/main.js"></script>`);
  const project = makeProject({ 'main.js': "import 'initrace/embed';" }, ['initrace']);
  const options = { bundle: true, splitting: true, format: 'esm' } as const;
  buildSync({ ...options, entryPoints: [join(project, 'main.js')], outdir: join(folder, 'out') });
  const page = await open(await serveFolder(folder));
  expect(await page.locator('.title').textContent()).toBe('new SalesReport');
});

test('it can be imported without a DOM', async () => {
  const folder = makeProject({ 'main.mjs': "import 'initrace/embed';" }, ['initrace']);
  expect(await node(folder, 'main.mjs')).toEqual({ stdout: '', stderr: '', exitCode: 0 });
});

test('the manual’s elements explain the finding and step on their own, under a strict CSP', async () => {
  const policy =
    "default-src 'none'; script-src 'self'; connect-src 'self'; require-trusted-types-for 'script'";
  const folder = await exportedSite(example('element.html'));
  expect(read(folder, 'timeline.json')).not.toContain('Machine');
  expect(statSync(join(folder, 'timeline.json')).mode & 0o044).toBe(0o044 & ~process.umask());
  const page = await open(await serveFolder(folder, { 'Content-Security-Policy': policy }));
  const [full, compact] = await page.locator('initrace-timeline').all();

  expect(await full.locator('.sentence').textContent()).toMatch(/reads region/);
  expect(await full.locator('.it-line-here').textContent()).toContain('${this.region}');
  expect(await full.locator('.it-finding').textContent()).toMatch(/read-before-init.*Why.*Fix/);
  expect(await full.locator('.it-callout-main text').textContent()).toBe(
    'region is read here, before it is set',
  );

  await full.locator('.it-callout-other').click();
  expect(await full.locator('.it-line-here').textContent()).toContain("region = 'north'");
  await full.locator('.it-bar-super').click({ position: { x: 5, y: 5 } });
  await full.getByRole('button', { name: 'Previous step' }).click();
  expect(await position(full)).toMatch(/^step 1 of/);
  await full.getByRole('button', { name: 'Next finding' }).click();
  expect(await full.locator('.sentence').textContent()).toMatch(/reads region/);

  expect(await position(compact)).toMatch(/^step 2 of/);
  expect(await theme(compact)).toBe('dark');
  expect(await compact.locator('.it-source').isVisible()).toBe(false);
});

test('an export works inline, from disk', async () => {
  const folder = await exportedSite('');
  const data = `<script type="application/json">${read(folder, 'timeline.json')}</script>`;
  writeFileSync(
    join(folder, 'inline.html'),
    `${SCRIPT}<initrace-timeline>${data}</initrace-timeline>`,
  );
  const page = await open(`file://${folder}/inline.html`);
  expect(await page.locator('.title').textContent()).toBe('new SalesReport');
});

test('as a module, and loaded twice, it follows its attributes and survives a move', async () => {
  const page = await visit(`${TIMELINE}<script type="module" src="embed.js"></script>${SCRIPT}`);
  const element = page.locator('initrace-timeline');
  await element.evaluate((node) => (node.className = 'wide Machine'));
  await poll(() => page.locator('.title').textContent()).toBe('new Machine');
  await element.evaluate((node) => node.setAttribute('step', '2'));
  expect(await position(page)).toMatch(/^step 2 of/);
  await element.evaluate((node) => document.body.append(node));
  expect(await position(page)).toMatch(/^step 2 of/);
});

test('a nested construction unfolds and folds, and playing runs to the end', async () => {
  const page = await visit(SCRIPT + TIMELINE.replace('src', 'view="timeline" class="Machine" src'));
  const labels = () => page.locator('.it-label').allTextContents();
  await page.locator('[data-fold]').first().waitFor();
  expect(await labels()).not.toContain('size = …');
  await page.locator('[data-fold]').first().click();
  expect(await labels()).toContain('size = …');
  await page.locator('[data-fold]').first().click();
  expect(await labels()).not.toContain('size = …');
  await page.locator('.it-bar-construction').click({ position: { x: 40, y: 10 } });
  await page.locator('.it-scroller').press('Enter');
  expect(await labels()).toContain('size = …');
  await page.locator('.it-scroller').press('Enter');

  await page.getByRole('button', { name: 'Play' }).click();
  await poll(() => position(page)).toMatch(/^step (\d+) of \1$/);
  await page.getByRole('button', { name: 'Play' }).waitFor();
});

test('it follows the host’s dark mode, by class or by system', async () => {
  const styled = await visit(
    `<style>html{color:#111}.dark{color:oklch(.9 0 0)}</style>${SCRIPT}${TIMELINE}`,
    {
      colorScheme: 'dark',
    },
  );
  expect(await theme(styled)).toBe('light');
  await styled.evaluate(() => document.documentElement.classList.add('dark'));
  await poll(() => theme(styled)).toBe('dark');

  const bare = await visit(SCRIPT + TIMELINE);
  expect(await theme(bare)).toBe('light');
  await bare.emulateMedia({ colorScheme: 'dark' });
  await poll(() => theme(bare)).toBe('dark');
});

test('it follows the host’s width, and keeps the finding in sight at 400 px', async () => {
  const page = await visit(`${SCRIPT}<div style="display:grid">${TIMELINE}</div>`);
  await page.locator('.it-mark').waitFor();
  await page.setViewportSize({ width: 400, height: 800 });
  await poll(() => page.locator('.it-track > svg[role=img]').getAttribute('width')).toBe('382');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(400);
  const callout = await page.locator('.it-callout-main').boundingBox();
  const names = await page.locator('.it-names .it-ground').boundingBox();
  expect(callout.x).toBeGreaterThanOrEqual(names.x + names.width - 1);
  expect(callout.x + callout.width).toBeLessThanOrEqual(392);
});

test('styles cross in neither direction', async () => {
  const style =
    '<style>body{letter-spacing:9px;text-transform:uppercase}p,text{display:none}</style>';
  const page = await visit(`${style}${SCRIPT}${TIMELINE}<b class="it-finding">host</b>`);
  const styleOf = (selector, name) =>
    page.locator(selector).evaluate((node, name) => getComputedStyle(node)[name], name);
  expect(await styleOf('.sentence', 'letterSpacing')).toBe('normal');
  expect(await styleOf('.sentence', 'textTransform')).toBe('none');
  expect(await styleOf('.sentence', 'display')).toBe('block');
  expect(await styleOf('b', 'padding')).toBe('0px');
});

test('it leaves the page’s scrolling and keys alone', async () => {
  const page = await visit(`${SCRIPT}${TIMELINE}<div style="height:3000px"></div>`);
  const start = await position(page);
  await page.keyboard.press('ArrowRight');
  expect(await position(page)).toBe(start);
  expect(await page.evaluate(() => scrollY)).toBe(0);

  await page.locator('.it-scroller').focus();
  await page.keyboard.press('ArrowRight');
  expect(await position(page)).not.toBe(start);
  await page.locator('.it-mark').hover();
  await page.mouse.wheel(0, 300);
  await poll(() => page.evaluate(() => scrollY)).toBe(300);
});

test('a missing or damaged trace, or an unknown class, is explained in place', async () => {
  const cases = {
    'src="gone.json"': /Cannot load gone\.json: HTTP 404/,
    'src="cut.json"': /JSON/,
    'src="newer.json"': /version 99/,
    'src="trace.json" class="Nope"': /no construction of Nope\. It has: Machine, Part, SalesReport/,
    'json=\'{"exhibit":7}\'': /another version/,
    '': /No trace/,
  };
  const elements = Object.keys(cases).map(
    (words) => `<initrace-timeline ${words}></initrace-timeline>`,
  );
  const folder = site(SCRIPT + elements.join(''), {
    'cut.json': trace.slice(0, 200),
    'newer.json': { ...JSON.parse(trace), version: 99 },
  });
  const page = await open(await serveFolder(folder));
  for (const [index, message] of Object.values(cases).entries()) {
    const alert = page.locator('initrace-timeline').nth(index).getByRole('alert');
    expect(await alert.textContent()).toMatch(message);
  }
});

test.each(['light', 'dark'])('axe finds nothing serious in %s', async (colorScheme) => {
  const folder = site(`<script src="axe.js"></script>${SCRIPT}<main>${TIMELINE}</main>`);
  writeFileSync(join(folder, 'axe.js'), read(root, 'node_modules/axe-core/axe.min.js'));
  const page = await open(await serveFolder(folder), { colorScheme });
  await page.locator('.it-finding').waitFor();
  const { violations } = await page.evaluate(() => axe.run());
  expect(violations.filter(({ impact }) => ['serious', 'critical'].includes(impact))).toEqual([]);
});
