import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished } from 'vitest';
import { startServer } from '../../dist/server/server.js';
import { encodeFiles } from '../../web/playground/share.ts';
import { launchBrowser } from '../support/browser.ts';
import { root } from '../support/project.ts';

/** Starts a server and a browser for the file's tests. */
export function useSite() {
  const site = { url: '', open };
  let browser;

  beforeAll(async () => {
    const dir = mkdtempSync(join(tmpdir(), 'initrace-'));
    const server = await startServer({ dir, port: 0 });
    site.url = server.url;
    browser = await launchBrowser();
    return async () => {
      await browser.close();
      await server.close();
      rmSync(dir, { recursive: true, force: true });
    };
  });

  /** The test fails if the page throws, breaks its own policy or asks another host for anything. */
  async function open(hash, options = {}) {
    const context = await browser.newContext({
      viewport: { width: 1400, height: 900 },
      ...options,
    });
    context.setDefaultTimeout(90_000);
    const page = await context.newPage();
    const requests = [];
    const faults = [];
    // Not 'request', which also fires for one that the policy then blocks.
    context.on('response', (response) => requests.push(response.url()));
    await page.exposeFunction('noteFault', (text) => faults.push(text));
    await page.addInitScript(() => {
      if (window !== top) return;
      addEventListener('error', (event) => noteFault(event.message));
      addEventListener('unhandledrejection', (event) => noteFault(String(event.reason)));
      addEventListener('securitypolicyviolation', ({ violatedDirective, sourceFile }) => {
        // Typing over coloured text makes Chromium itself try a style attribute; no script is behind it.
        if (violatedDirective !== 'style-src-attr' || sourceFile)
          noteFault(`${violatedDirective} in ${sourceFile}`);
      });
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
      expect(
        requests.filter((url) => !url.startsWith(site.url) && !url.startsWith('blob:')),
      ).toEqual([]);
    });
    await page.goto(`${site.url}/${hash}`);
    return { page, requests };
  }

  return site;
}

export const linkTo = (files) =>
  `#playground&code=${encodeFiles(typeof files === 'string' ? { 'main.ts': files } : files)}`;

export const status = (page, text) =>
  page.locator('.output [role=status]', { hasText: text }).waitFor();

export const printed = (page) => page.locator('.output-line:not(.problem)').allTextContents();

export const problems = (page) => page.locator('.output-line.problem').allInnerTexts();

export const lifeline = (page, name) => page.locator('.result svg text', { hasText: name }).first();

export const editor = (page) => page.locator('.cm-content');

export async function replaceText(page, text) {
  await editor(page).focus();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(text);
}

/** Opens a program from a link, runs it, and waits for it to end. */
export async function runProgram(site, files) {
  const opened = await site.open(linkTo(files));
  await opened.page.getByRole('button', { name: 'Run this code' }).click();
  await status(opened.page, /Finished|Threw|Stopped|Does not compile|Failed/);
  return opened;
}

export async function accessibilityViolations(page) {
  await page.evaluate(readFileSync(join(root, 'node_modules/axe-core/axe.min.js'), 'utf8'));
  const { violations } = await page.evaluate(() => axe.run({ iframes: false }));
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`);
}
