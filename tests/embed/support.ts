import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import express from 'express';
import type { Browser, BrowserContextOptions } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { initrace, makeProject, root } from '../support/project.ts';

export const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
export const embedScript = () => read(root, 'dist/embed.js');
export const sampleSource = (name: string) => read(root, 'samples', name, 'main.ts');

/** The code block that follows `<!-- example: NAME -->` in the manual. */
export function example(name: string) {
  const after = read(root, 'docs/embedding.md').split(`<!-- example: ${name} -->`)[1];
  return /^(`{3,})\w+\n(.*?\n)\1$/ms.exec(after)![2];
}

/** A project with its main.ts traced into trace.json. */
export async function traced(files: Record<string, unknown>, packages = [], ...flags: string[]) {
  const folder = makeProject(files, packages);
  await initrace(folder, 'run', '--out', 'trace.json', ...flags, 'main.ts');
  return folder;
}

export async function exported(folder: string, format: string, ...flags: string[]) {
  const outcome = await initrace(folder, 'export', 'trace.json', '--format', format, ...flags);
  expect(outcome).toMatchObject({ stderr: '', exitCode: 0 });
  return outcome.stdout;
}

export async function serveFolder(folder: string, headers: Record<string, string> = {}) {
  const app = express().use(express.static(folder, { setHeaders: (reply) => reply.set(headers) }));
  const server = app.listen(0, '127.0.0.1');
  await new Promise((resolve) => server.once('listening', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** One browser for a file of tests. Each page fails its test on an uncaught error or a dialog. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());
  return async (url: string, options: BrowserContextOptions = {}) => {
    const page = await browser.newPage(options);
    page.setDefaultTimeout(90_000);
    const problems: string[] = [];
    const requests: string[] = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('dialog', (dialog) => (problems.push(dialog.message()), dialog.dismiss()));
    page.on('console', (message) => {
      if (/Content Security Policy|Hydration/.test(message.text())) problems.push(message.text());
    });
    page.on('request', (request) => requests.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    await page.goto(url);
    return Object.assign(page, { requested: requests });
  };
}

export const HOSTILE_NAME = '</script><img src=x onerror=alert(1)>';
export const HOSTILE_FIELD = `"';%% {{1+1}} ]]>`;

/** Markup in a class's name, a field's name, a value and the source. */
export const hostileProgram = `class Base {
  constructor() { this.copy = this[${JSON.stringify(HOSTILE_FIELD)}]; } // <!-- </script><script>alert(2)</script>
}
const named = {
  ${JSON.stringify(HOSTILE_NAME)}: class extends Base {
    ${JSON.stringify(HOSTILE_FIELD)} = '<svg onload=alert(3)>&amp;';
    ['control\\0\\x1b\\ud800'] = 'import.meta.env.X \\uffff $& \`';
  },
};
new (Object.values(named)[0])();
`;

export const meshProgram = `import { Mesh } from 'three';

class Ship extends Mesh {
  constructor() {
    super();
    this.name = this.describe();
  }
  describe() {
    return 'ship';
  }
}

class Frigate extends Ship {
  cannons = 32;
  describe() {
    return \`frigate with \${this.cannons} cannons\`;
  }
}

new Frigate();
`;
