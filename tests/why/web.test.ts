import { expect, test } from 'vitest';
import { inquire } from '../../tracer/analysis/history/histories.ts';
import { eventually, onlyRun, openPage } from '../bundlers/support.ts';
import { startProxy } from '../proxy/support.ts';
import { launchBrowser } from '../support/browser.ts';
import { makeProject, node } from '../support/project.ts';

const files = {
  'package.json': { type: 'module' },
  'node_modules/shop/index.js': 'export class Cart {\n  load() { this.items = [1]; }\n}',
  'main.js': `import { Cart } from './node_modules/shop/index.js';
const cart = new Cart();
console.log(cart.items?.length);
cart.load();`,
};

const answerIn = (folder: string) =>
  inquire(onlyRun(folder).trace, 'Cart.items').histories[0]!.answer.sentences;
const ANSWER = [
  '`Cart.items` was `undefined` when the top level read it (main.js:3).',
  '`Cart.load()` sets it later, to `[1]` (node_modules/shop/index.js:2).',
];

test('the proxy follows a name through a page and its packages', async ({ onTestFinished }) => {
  const folder = makeProject({
    ...files,
    'index.html': '<script type="module" src="main.js"></script>',
  });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const proxy = await startProxy(folder, '.', '--why', 'Cart.items');
  const { errors } = await openPage(browser, proxy.url);
  await eventually(() => expect(answerIn(folder)).toEqual(ANSWER));
  await eventually(() => expect(proxy.output()).toContain(ANSWER[1]));
  expect(errors).toEqual([]);
});

test("a plugin's option does the same for a bundle, whose report gives the answer", async () => {
  const build = `import { build } from 'esbuild';
    import initrace from 'initrace/esbuild';
    const plugins = [initrace({ why: 'Cart.items' })];
    await build({ entryPoints: ['main.js'], bundle: true, outdir: 'out', platform: 'node', format: 'esm', plugins });`;
  const folder = makeProject({ ...files, 'build.mjs': build }, ['esbuild', 'initrace']);
  expect((await node(folder, 'build.mjs')).exitCode).toBe(0);
  const { stdout, stderr } = await node(folder, 'out/main.js');
  expect([stdout, answerIn(folder)]).toEqual(['undefined\n', ANSWER]);
  expect(stderr).toContain(ANSWER[0]);
});
