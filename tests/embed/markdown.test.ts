import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeProject, node, root } from '../support/project.ts';
import {
  embedScript,
  example,
  HOSTILE_NAME,
  hostileProgram,
  read,
  serveFolder,
  useBrowser,
} from './support.ts';

const open = useBrowser();
const PACKAGES = [
  'initrace',
  'markdown-it',
  'unified',
  'remark-parse',
  'remark-rehype',
  'rehype-stringify',
];
const BUILDS = ['remark.mjs', 'markdown-it.mjs'];
const fence = (words: string, code: string) => `~~~${words}\n${code}\n~~~\n`;
const EARLY = 'class Box { area = this.side * 2; side = 3; }\nnew Box();';
const CLEAN = 'class Box { side = 3; }\nnew Box();';
const THROWS = "class Box { side = 3; constructor() { throw new Error('no'); } }\nnew Box();";
const PAGE = `# Order\n\n${example('page.md')}\n${fence('ts', 'untouched();')}\n${fence('js initrace', hostileProgram)}`;

const project = (files: Record<string, string>) =>
  makeProject(
    { ...Object.fromEntries(BUILDS.map((name) => [name, example(name)])), ...files },
    PACKAGES,
  );

async function expectTimelines(url: string) {
  const page = await open(url);
  const timelines = page.locator('initrace-timeline');
  expect(await timelines.first().locator('.it-line-here').textContent()).toContain('this.region');
  expect(await timelines.last().locator('.title').textContent()).toContain(HOSTILE_NAME);
  expect(await timelines.last().locator('.it-source').textContent()).toContain('{{1+1}}');
  expect(await timelines.count()).toBe(2);
  expect(await timelines.first().locator('img').isVisible()).toBe(false);
  await timelines.first().getByRole('button', { name: 'Next step' }).click();
  expect(await timelines.first().locator('.sentence').textContent()).toContain('Sales: undefined');

  const withoutScripts = await open(url, { javaScriptEnabled: false });
  for (const name of [/^Timeline of new SalesReport.*region/, /onerror/]) {
    const image = withoutScripts.getByRole('img', { name });
    expect(await image.evaluate((node) => node.naturalWidth)).toBeGreaterThan(700);
    expect(await image.isVisible()).toBe(true);
  }
  return page;
}

test.each(BUILDS)('the manual’s %s makes a page that works from disk', async (build) => {
  const folder = project({ 'page.md': PAGE });
  expect(await node(folder, build)).toMatchObject({ stderr: '', exitCode: 0 });
  expect(readdirSync(folder).filter((name) => name.startsWith('initrace-'))).toEqual([]);
  expect(read(folder, 'page.html')).not.toMatch(new RegExp(`${folder}|initrace-block`));
  await expectTimelines(`file://${folder}/page.html`);
});

const vitepress = (folder: string) =>
  node(folder, join(root, 'node_modules/vitepress/bin/vitepress.js'), 'build');
const vitepressSite = (files: Record<string, string>) =>
  makeProject({ '.vitepress/config.mjs': example('.vitepress/config.mjs'), ...files }, [
    'initrace',
    'vitepress',
    'vue',
  ]);

test('the manual’s VitePress site works on load, after navigation and in dark mode', async () => {
  const folder = vitepressSite({
    'index.md': `${PAGE}\n[Onward](./next.md)\n`,
    'tabs.md': `::: code-group\n\n${fence('ts initrace [Bug]', EARLY)}\n${fence('sh [Shell]', 'node box.js')}\n${fence('ts initrace [Fixed]', CLEAN)}\n:::\n`,
    'next.md': `<script setup>\nconst word = 'own script';\n</script>\n\n{{ word }}\n\n${fence('ts initrace step=2', CLEAN)}`,
  });
  expect(await vitepress(folder)).toMatchObject({ exitCode: 0 });
  const url = await serveFolder(join(folder, '.vitepress/dist'));
  const page = await expectTimelines(url);
  await page.getByRole('switch').first().click();
  await page.locator('.frame[data-theme=dark]').first().waitFor();
  await page.getByRole('link', { name: 'Onward' }).click();
  await page.getByText('✓ no findings').waitFor();

  const direct = await open(`${url}/next.html`);
  expect(await direct.locator('.it-position').textContent()).toMatch(/^step 2 of/);
  expect(await direct.getByText('own script').count()).toBe(1);
  expect(await direct.locator('.highlighted').count()).toBe(0);

  const tabs = await open(`${url}/tabs.html`);
  const shown = (selector: string) => tabs.locator(`.blocks ${selector}:visible`).allTextContents();
  await tabs.locator('.it-kind').waitFor();
  expect(await shown('pre')).toEqual([EARLY]);
  await tabs.getByText('Fixed', { exact: true }).click();
  await tabs.getByText('✓ no findings').waitFor();
  expect([await shown('pre'), await shown('.it-kind')]).toEqual([[CLEAN], []]);
  await tabs.getByText('Shell', { exact: true }).click();
  expect([await shown('pre'), await shown('initrace-timeline')]).toEqual([['node box.js'], []]);
});

test('VitePress fails at the line in the file, front matter included', async () => {
  const page = `---\ntitle: Stale\n---\n\n${fence('ts initrace expect=stale-read', CLEAN)}`;
  const { exitCode, stderr } = await vitepress(vitepressSite({ 'index.md': page }));
  expect(exitCode).toBe(1);
  expect(stderr).toContain('index.md:5: The block expects stale-read, but gives no finding.');
});

test.each(BUILDS)('%s fails with the file and line of what is wrong', async (build) => {
  for (const [block, message] of [
    [
      fence('ts initrace expect=none', EARLY),
      'page.md:3: The block expects no finding, but gives read-before-init:side.',
    ],
    [fence('ts initrace', 'class A {}\nconst = 1;'), 'page.md:5: The block does not compile.'],
  ]) {
    const { stderr, exitCode } = await node(project({ 'page.md': `# Title\n\n${block}` }), build);
    expect(stderr).toContain(message);
    expect(exitCode).toBe(1);
  }
});

test.each([
  [
    'expect=read-before-init:area',
    EARLY,
    'expects read-before-init:area, but gives read-before-init:side',
  ],
  ['expect=too-early', EARLY, 'expect=too-early is not one of: read-before-init,'],
  ['expects=none', EARLY, 'Did you mean expect?'],
  ['expct=none', EARLY, 'There is no setting expct. Did you mean expect?'],
  ['colour=red', EARLY, 'There is no setting colour.'],
  ['expect=none', THROWS, 'The block failed (exit code 1). Error: no'],
  ['expect=read-before-init', `${EARLY}\nmissing();`, 'ReferenceError: missing is not defined'],
  ['throws', CLEAN, 'marked throws, but ends well'],
  ['class=Nope', EARLY, 'no construction of Nope'],
  ['', 'let a = 1;', 'no construction to show'],
  ['', `${CLEAN}\nmissing();`, 'ReferenceError: missing is not defined'],
])('a block with "%s" fails: %#', async (words, code, message) => {
  const folder = project({ 'page.md': fence(`ts initrace ${words}`, code) });
  const { stderr } = await node(folder, 'markdown-it.mjs');
  expect(stderr).toContain('page.md:1: ');
  expect(stderr).toContain(message);
});

test('a throw that is expected, and the words of other tools, are let through', async () => {
  const folder = project({
    'page.md':
      fence('ts theirs initrace expect=none throws title="a b" {1}', THROWS) +
      fence('ts initrace expect=read-before-init', EARLY.replace('* 2', '.toFixed()')),
  });
  expect(await node(folder, 'markdown-it.mjs')).toMatchObject({ stderr: '', exitCode: 0 });
});

test('an endless block is stopped', async () => {
  const folder = project({
    'page.md': fence('js initrace', "process.on('SIGTERM', () => {});\nfor (;;);"),
    'remark.mjs': example('remark.mjs').replace(
      'use(initrace)',
      'use(initrace, { timeout: 1500 })',
    ),
  });
  expect((await node(folder, 'remark.mjs')).stderr).toContain(
    'page.md:1: The block did not end within 1.5 s.',
  );
  expect(readdirSync(folder).filter((name) => name.startsWith('initrace-'))).toEqual([]);
});

test('a block runs again only when it, or a file that it imports, changes', async () => {
  const code = `import { appendFileSync } from 'node:fs';
import { Base } from './base.js';
appendFileSync('runs.txt', 'x');
class Leaf extends Base { size = 1; }
new Leaf();`;
  const folder = project({
    'page.md': fence('ts initrace expect=none', code),
    'base.ts': 'export class Base {}',
  });
  await node(folder, 'remark.mjs');
  writeFileSync(join(folder, 'page.md'), `New words.\n\n${fence('ts initrace expect=none', code)}`);
  expect((await node(folder, 'markdown-it.mjs')).exitCode).toBe(0);
  expect(read(folder, 'runs.txt')).toBe('x');

  writeFileSync(join(folder, 'base.ts'), 'export class Base { twice = this.size * 2; }');
  expect((await node(folder, 'remark.mjs')).stderr).toContain('but gives read-before-init:size');
  expect(read(folder, 'runs.txt')).toBe('xx');
});

test('fields= decides the semantics, and the script can come from a URL', async () => {
  const code =
    'class A { x; constructor(x) { this.x = x; } }\nclass B extends A { x: number; }\nnew B(1);';
  const folder = project({
    'page.md':
      fence('ts initrace fields=define expect=write-clobbered:x', code) +
      fence('ts initrace fields=assign expect=none compact', code),
    'remark.mjs': example('remark.mjs').replace(
      'use(initrace)',
      "use(initrace, { script: 'embed.js' })",
    ),
    'embed.js': embedScript(),
  });
  expect(await node(folder, 'remark.mjs')).toMatchObject({ stderr: '', exitCode: 0 });
  const page = await open(`${await serveFolder(folder)}/page.html`);
  expect(await page.locator('.it-kind').textContent()).toBe('write-clobbered');
  expect(await page.locator('[compact] .verdict').textContent()).toBe('✓ no findings');
  expect(page.requested.filter((url) => url.endsWith('/embed.js'))).toHaveLength(1);
});
