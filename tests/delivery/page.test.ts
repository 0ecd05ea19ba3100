import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { BUG } from '../node/support.ts';
import { launchBrowser } from '../support/browser.ts';
import { makeProject, root } from '../support/project.ts';
import {
  collectedRuns,
  eventually,
  openPage,
  serveBundle,
  startCollector,
} from '../bundlers/support.ts';

test('a page sends a new finding at once, since a large trace cannot leave with the page', async () => {
  const folder = makeProject({
    'main.js': `${BUG}/*${' '.repeat(70_000)}*/ class Fine { n = 1; } new Fine(); onclick = () => new Sales();`,
  });
  const site = await serveBundle(folder, 'out.js');
  const server = await startCollector(folder, '--allow-origin', site);
  const { default: initrace } = await import(join(root, 'dist/tracer/hosts/bundlers/esbuild.js'));
  await build({
    absWorkingDir: folder,
    entryPoints: ['main.js'],
    bundle: true,
    outfile: 'out.js',
    plugins: [initrace({ server })],
  });

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page } = await openPage(browser, 'about:blank');
  // No timer of the page ever fires.
  await page.addInitScript('setTimeout = () => 0');
  await page.goto(site);
  await page.mouse.click(1, 1);
  await eventually(async () =>
    expect(await collectedRuns(server)).toMatchObject([{ findings: [{ field: 'region' }] }]),
  );
});
