import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { catalogue } from '../../tracer/analysis/catalogue.ts';
import { readRun } from '../node/support.ts';
import { node, root } from '../support/project.ts';
import { exported, read, traced, useBrowser } from './support.ts';

const open = useBrowser();
const images = join(root, 'docs/images');

test('the pictures in docs/images are up to date', async () => {
  const outcome = await node(root, '--import', 'tsx', 'scripts/pictures.ts', '--check');
  expect(outcome).toMatchObject({ stderr: '', exitCode: 0 });
});

test('the picture of an overflow is the same however much stack was left', async () => {
  const main = `import used from './used.ts';
class Panel { next: Panel = new Panel(); }
const descend = (levels: number): unknown => (levels ? descend(levels - 1) : new Panel());
descend(used);`;
  const [roomy, tight] = await Promise.all(
    [0, 2000].map((used) => traced({ 'main.ts': main, 'used.ts': `export default ${used};` })),
  );
  const depthIn = (folder) =>
    readRun(folder).trace.constructions.find(({ cutAtDepth }) => cutAtDepth).cutAtDepth;
  expect(depthIn(tight)).toBeLessThan(depthIn(roomy));
  const picture = await exported(roomy, 'svg');
  expect(picture).toContain('the deeper ones are left out');
  expect(await exported(tight, 'svg')).toBe(picture);
});

test.each(Object.keys(catalogue))('the picture of %s shows that finding', (kind) => {
  expect(read(images, `${kind}.svg`)).toMatch(
    new RegExp(`class="it-mark [^>]*>\n<title>${kind}: `),
  );
});

test('in a real browser, no text is cut, leaves its box or lies on other text', async () => {
  const page = await open('about:blank');
  for (const name of readdirSync(images).filter((file) => file.endsWith('.svg'))) {
    await page.goto(`file://${join(images, name)}`);
    const faults = await page.evaluate(() => {
      const texts = [...document.querySelectorAll('text')].map((node) => ({
        words: node.textContent,
        box: node.getBoundingClientRect(),
        frame: (
          node.closest('.it-callout')?.querySelector('rect') ?? document.querySelector('.it-card')
        ).getBoundingClientRect(),
      }));
      const touch = (a, b) =>
        a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
      return texts
        .filter(
          ({ words, box, frame }, index) =>
            /\w…$/.test(words) ||
            box.left < frame.left ||
            box.right > frame.right ||
            texts.slice(0, index).some((other) => touch(box, other.box)),
        )
        .map(({ words }) => words);
    });
    expect(faults, name).toEqual([]);
  }
});
