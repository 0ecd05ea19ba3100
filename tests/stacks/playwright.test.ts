import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findBrowser } from '../../scripts/find-browser.ts';
import { installedTogether } from '../../scripts/installed.ts';
import { nodeOfVersion, traced } from '../node/support.ts';
import { execute, makeProject } from '../support/project.ts';

const project = () => ({
  'package.json': { type: 'module' },
  'playwright.config.ts': `export default ${JSON.stringify({
    workers: 1,
    reporter: 'list',
    use: {
      launchOptions: { executablePath: findBrowser(), args: ['--disable-gpu', '--disable-quic'] },
    },
  })};`,
  'pages.ts': `import type { Locator, Page } from '@playwright/test';

class BasePage {
  heading: Locator;
  constructor(readonly page: Page) {
    this.heading = page.getByRole('heading', { name: this.title() });
  }
  title(): string { return ''; }
}
export class SalesPage extends BasePage {
  region: string = 'north';
  override title(): string { return 'sales ' + this.region; }
}`,
  'sales.spec.ts': `import { expect, test } from '@playwright/test';
import { SalesPage } from './pages';

test('a page object, and a class that is sent to the browser', async ({ page }) => {
  await page.setContent('<h1>sales undefined</h1>');
  await expect(new SalesPage(page).heading).toBeVisible();
  const size = await page.evaluate((options) => {
    class Box { constructor() { this.size = options.sizes.length + document.title.length; } }
    return new Box().size;
  }, { sizes: [1, 2] });
  expect(size).toBe(2);
});

test('fails', () => {
  const shop = { region: 'south' }; expect(shop.region).toBe('north');
});`,
});

test.each([20, 24])('Playwright Test in a "type": "module" project, on Node %i', async (major) => {
  const folder = makeProject(project());
  symlinkSync(installedTogether('@playwright/test@1.66.1'), join(folder, 'node_modules'));
  const [node, ...args] = [nodeOfVersion(major), 'node_modules/@playwright/test/cli.js', 'test'];
  const withoutTimes = (text: string) => text.replace(/\([\d.]+m?s\)/g, '');

  const plain = await execute(node, args, { cwd: folder });
  expect(plain.stdout).toContain('1 passed');
  expect(plain.stdout).toContain('sales.spec.ts:15:');

  const run = await traced(folder, '--', node, ...args);
  expect(withoutTimes(run.stdout)).toBe(withoutTimes(plain.stdout));
  expect(run.exitCode).toBe(plain.exitCode);
  expect(run.findings).toEqual(['read-before-init region pages.ts:12']);
  expect(run.classes).toEqual(['SalesPage']);
});
