import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import type { Trace } from '../../tracer/trace/format.ts';
import { launchBrowser } from '../support/browser.ts';
import { initrace, makeProject, root } from '../support/project.ts';
import { traceSource } from '../support/trace-source.ts';

const PATIENCE = { timeout: 60_000 };
const axeSource = readFileSync(createRequire(import.meta.url).resolve('axe-core'), 'utf8');

let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

/** Traces scripts in this process. */
export function traced(title: string, ...args: Parameters<typeof traceSource>) {
  const { trace } = traceSource(...args);
  trace.run.title = title;
  return trace;
}

/** Traces a folder's main.ts with the real command. */
export async function tracedByCli(cwd: string, ...flags: string[]): Promise<Trace> {
  const out = join(makeProject({}), 'trace.json');
  await initrace(cwd, 'run', '--out', out, ...flags, 'main.ts');
  return JSON.parse(readFileSync(out, 'utf8'));
}

/** The built server on an empty folder, and a page. The test fails on any script or CSP error, or foreign request. */
export async function startApp(options: BrowserContextOptions = {}) {
  const { startServer } = await import(pathToFileURL(join(root, 'dist/server/server.js')).href);
  const dir = makeProject({});
  const server = await startServer({ dir, port: 0 });
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(PATIENCE.timeout);

  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(String(error.stack)));
  page.on('console', (message) => {
    if (message.type() === 'error' && !message.text().startsWith('Failed to load resource'))
      problems.push(message.text());
  });
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== server.url) problems.push(`request to ${request.url()}`);
  });
  let running = server;
  const stopServer = async () => {
    await running?.close();
    running = undefined;
  };
  const restartServer = async () => {
    running = await startServer({ dir, port: Number(new URL(server.url).port) });
  };
  onTestFinished(async () => {
    await context.close();
    await stopServer();
    expect(problems).toEqual([]);
  });

  const send = (method: string, path: string, trace: Trace) =>
    fetch(`${server.url}/api/${path}`, {
      method,
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(trace),
    });
  async function add(trace: Trace): Promise<string> {
    const response = await send('POST', 'runs', trace);
    const body = await response.json();
    expect(response.status, body.message).toBe(201);
    return body.id;
  }
  const visit = (hash = '') => page.goto(`${server.url}/#${hash}`);
  async function open(trace: Trace, more = '') {
    const id = await add(trace);
    await visit(`run=${id}${more}`);
    await page.locator('.trace-view').waitFor();
    return id;
  }
  const replace = (id: string, trace: Trace) => send('PUT', `runs/${id}`, trace);
  return {
    page,
    dir,
    url: server.url as string,
    add,
    replace,
    visit,
    open,
    stopServer,
    restartServer,
  };
}

export const eventually = <Value>(read: () => Value | Promise<Value>) =>
  expect.poll(read, PATIENCE);

export const textOf = (page: Page | Locator, selector: string) =>
  eventually(async () => (await page.locator(selector).allTextContents()).join('|'));

export const urlParam = (page: Page, name: string) =>
  eventually(() => new URLSearchParams(new URL(page.url()).hash.slice(1)).get(name));

export const stepOf = async (page: Page | Locator) =>
  Number(await page.getByRole('slider').inputValue());

/** Whether the middle of an element is on the screen, and not scrolled or covered away. */
export const isInSight = (locator: Locator) =>
  locator.evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    const found = (element.getRootNode() as Document).elementFromPoint(
      x + width / 2,
      y + height / 2,
    );
    return (
      element.contains(found) ||
      (element instanceof SVGElement && !!element.ownerSVGElement?.contains(found))
    );
  });

export async function downloaded(page: Page, button: Locator) {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'utf8') };
}

export async function axeViolations(page: Page) {
  await page.evaluate(axeSource);
  const { violations } = await page.evaluate('axe.run()');
  return violations.flatMap(({ id, impact, nodes }) =>
    nodes.map(({ html, failureSummary }) => `${impact} ${id}: ${html} ${failureSummary}`),
  );
}
