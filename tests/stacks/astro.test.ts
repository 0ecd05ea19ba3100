import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cleanEnv, newerNode, openPage, projectWith, startProgram } from '../bundlers/support.ts';
import { launchBrowser } from '../support/browser.ts';
import { execute } from '../support/project.ts';

const site = {
  'package.json': { type: 'module' },
  'astro.config.mjs': `import initrace from 'initrace/vite';
    export default { devToolbar: { enabled: false }, vite: { plugins: [initrace()] } };`,
  'src/badge.ts': `export class Badge {
  text: string = 'badge of ' + this.owner;
  owner = 'guest';
}
`,
  'src/pages/index.astro': `---
class Title {
  text = 'page ' + this.number;
  number = 1;
}
---
<html><head><title>Site</title></head><body>
<h1>{new Title().text}</h1>
<script>
  import { Badge } from '../badge';
  class Menu {
    text: string = 'menu ' + this.size;
    size = 2;
  }
  console.log(new Badge().text, new Menu().text);
</script>
</body></html>
`,
};

test('astro dev traces the page and the server, and astro build stays plain', async () => {
  const folder = projectWith(['astro@7.5.1'], site);
  const astro = 'node_modules/.bin/astro';
  const env = { ASTRO_TELEMETRY_DISABLED: '1', ASTRO_DISABLE_UPDATE_CHECK: 'true' };
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  // Without the last flag, Astro may move the server to the background.
  const args = [astro, 'dev', '--host', '127.0.0.1', '--port', '0', '--ignore-lock'];
  const dev = startProgram(newerNode(), args, { cwd: folder, env });
  const { page, logged, errors } = await openPage(browser, await dev.url());

  expect(await page.textContent('h1')).toBe('page undefined');
  await logged('badge of undefined menu undefined');
  expect(await logged('src/badge.ts:2')).toContain('#run=');
  await logged('src/pages/index.astro:12');
  expect(errors).toEqual([]);
  await dev.stop();
  expect(dev.output()).toContain('src/pages/index.astro:3');

  const built = await execute(newerNode(), [astro, 'build'], {
    cwd: folder,
    env: { ...cleanEnv, ...env },
  });
  expect(built.exitCode, built.stderr).toBe(0);
  expect(readFileSync(join(folder, 'dist/index.html'), 'utf8')).not.toContain('initrace');
});
