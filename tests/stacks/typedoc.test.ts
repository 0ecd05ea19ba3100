import { expect, onTestFinished, test } from 'vitest';
import { openPage, projectWith } from '../bundlers/support.ts';
import { launchBrowser } from '../support/browser.ts';
import { node } from '../support/project.ts';

test('TypeDoc puts a timeline after a block in a doc comment', async () => {
  const folder = projectWith(['typedoc@0.28.20', 'typescript@6.0.3'], {
    'package.json': { name: 'boxes', type: 'module' },
    'tsconfig.json': { compilerOptions: { target: 'es2022', types: [] }, include: ['index.ts'] },
    'index.ts': `/**
 * A box. Mind the order of its fields:
 *
 * \`\`\`js initrace expect=read-before-init:side
 * class Box { area = this.side * 2; side = 3; }
 * new Box();
 * \`\`\`
 */
export class Box {}
`,
    // The folder lies in our checkout, and TypeDoc's source links warn if that has no remote.
    'typedoc.config.mjs': `import initrace from 'initrace/markdown-it';
      export default { entryPoints: ['index.ts'], disableSources: true, markdownItLoader: (md) => md.use(initrace) };`,
  });
  const built = await node(folder, 'node_modules/typedoc/bin/typedoc');
  expect(built.exitCode, built.stdout + built.stderr).toBe(0);
  expect(built.stdout + built.stderr).not.toContain('warning');

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page, errors } = await openPage(browser, `file://${folder}/docs/classes/Box.html`);
  const timeline = page.locator('initrace-timeline');
  await timeline.getByRole('button', { name: 'Next step' }).waitFor();
  expect(await timeline.locator('.it-line-here').textContent()).toContain('this.side');
  expect(errors).toEqual([]);
});
