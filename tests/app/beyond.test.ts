import { expect, test } from 'vitest';
import { makeProject } from '../support/project.ts';
import {
  axeViolations,
  downloaded,
  isInSight,
  startApp,
  textOf,
  tracedByCli,
  urlParam,
} from './app.ts';

const PROGRAM = {
  'package.json': { type: 'commonjs' },
  'main.ts': `import { WIDTH } from './page';
class Line {
  socket!: { send(width: number): void };
  constructor() { void this.dial(); }
  async dial() {
    await null;
    this.socket = { send() {} };
  }
  say() { this.socket.send(WIDTH); }
}
try { new Line().say(); } catch {}
`,
  'page.ts':
    "import { INNER } from './column';\nexport const MARGIN = 8;\nexport const WIDTH = INNER;\n",
  'column.ts': "import { MARGIN } from './page';\nexport const INNER = 600 - MARGIN;\n",
};

test('a late use and an import cycle each have a timeline, in the page and in an export', async () => {
  const trace = await tracedByCli(makeProject(PROGRAM));
  const { page, open } = await startApp({ viewport: { width: 1366, height: 768 } });
  await open(trace);
  const expectInSight = async () => {
    for (const part of await page.locator('.it-callout, .it-lane-name, .it-break-words').all())
      expect(await isInSight(part)).toBe(true);
  };

  await page.getByRole('button', { name: /variable-before-init/ }).click();
  await textOf(page, '.it-lane-name').toBe('main.ts|page.ts|column.ts');
  await textOf(page, '.it-field-name').toBe('MARGIN');
  await expectInSight();
  await page.locator('.it-callout', { hasText: 'closes the cycle' }).click();
  await textOf(page, '.source-line[aria-current] code').toBe("import { MARGIN } from './page';");
  expect(await axeViolations(page)).toEqual([]);

  await page.getByRole('button', { name: /read-before-ready/ }).click();
  await textOf(page, '.it-lane-name').toBe('Line|async work');
  await textOf(page, '.it-break-words').toBe('constructed|await');
  await expectInSight();
  await page.keyboard.press('End');
  await textOf(page, '.source-line[aria-current] code').toContain('this.socket = ');
  await textOf(page, '.calls code').toBe('dial() resumes');
  await urlParam(page, 'step').toBe(await page.getByRole('slider').inputValue());
  await page.reload();
  await textOf(page, '.member dd').toContain('send');

  await page.getByRole('button', { name: 'Export' }).click();
  const { text } = await downloaded(page, page.getByRole('button', { name: /^html/i }));
  const other = await page.context().newPage();
  await other.goto(`file://${makeProject({ 'index.html': text })}/index.html`);
  await textOf(other, '.it-wait-words').toBe('dial() waits');
  await textOf(other, '.it-line-here').toContain('this.socket = ');
});
