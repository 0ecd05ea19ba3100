import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installedTogether } from '../../scripts/installed.ts';
import { cleanEnv } from '../bundlers/support.ts';
import { example, hostileProgram, serveFolder, useBrowser } from '../embed/support.ts';
import { execute, makeProject, root } from '../support/project.ts';

const open = useBrowser();

const config = `import initrace from 'initrace/remark';

export default {
  title: 'Site',
  url: 'https://site.test',
  baseUrl: '/',
  markdown: { format: 'detect' },
  themes: ['@docusaurus/theme-classic'],
  plugins: [['@docusaurus/plugin-content-pages', { remarkPlugins: [initrace] }]],
};`;

test('on Docusaurus, timelines work on load and after navigation, with no hydration error', async () => {
  const modules = installedTogether(
    ...['core', 'plugin-content-pages', 'theme-classic'].map(
      (name) => `@docusaurus/${name}@3.10.2`,
    ),
    ...['@mdx-js/react@3.1.1', 'react@19.2.0', 'react-dom@19.2.0'],
  );
  const folder = makeProject({
    'site/package.json': { name: 'site', browserslist: ['last 1 chrome version'] },
    'site/docusaurus.config.js': config,
    'site/src/pages/index.mdx': '# Home\n\n[Order](/order)\n',
    'site/src/pages/order.mdx': `# Order\n\n${example('page.md')}\n[Names](/names)\n`,
    'site/src/pages/names.md': `# Names\n\n~~~js initrace compact\n${hostileProgram}~~~\n`,
  });
  const site = join(folder, 'site');
  symlinkSync(modules, join(folder, 'node_modules'), 'junction');
  mkdirSync(join(site, 'node_modules'));
  symlinkSync(root, join(site, 'node_modules/initrace'), 'junction');
  const build = [join(modules, '@docusaurus/core/bin/docusaurus.mjs'), 'build', '--no-minify'];
  const env = { ...cleanEnv, NO_UPDATE_NOTIFIER: '1', DOCUSAURUS_NO_PERSISTENT_CACHE: 'true' };
  expect(await execute(process.execPath, build, { cwd: site, env })).toMatchObject({ exitCode: 0 });
  const url = await serveFolder(join(site, 'build'));

  const page = await open('about:blank');
  const errors: string[] = [];
  page.on('console', (message) => {
    if (message.type() === 'error' && !message.text().includes('404')) errors.push(message.text());
  });
  const visit = async (path: string) => {
    await page.goto(url + path);
    await page.locator('html[data-has-hydrated=true]').waitFor();
  };
  const expectSteppable = async () => {
    await page.getByRole('button', { name: 'Next step' }).click();
    expect(await page.locator('.sentence').textContent()).toContain('Sales: undefined');
    expect(await page.locator('initrace-timeline > img').isVisible()).toBe(false);
  };

  await visit('/order/');
  await expectSteppable();
  await visit('/names/');
  await page.locator('initrace-timeline[compact] .it-position').waitFor();

  await visit('/');
  expect(await page.evaluate(() => customElements.get('initrace-timeline'))).toBeUndefined();
  page.on('load', () => errors.push('The link loaded a new document.'));
  await page.getByRole('link', { name: 'Order' }).click();
  await expectSteppable();
  await page.getByRole('button', { name: /dark and light/ }).click();
  await page.locator('.frame[data-theme=dark]').waitFor();
  await page.getByRole('link', { name: 'Names' }).click();
  await page.locator('initrace-timeline[compact] .it-position').waitFor();
  expect(errors).toEqual([]);
});
