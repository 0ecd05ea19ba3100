import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { cleanEnv, eventually, onlyRun, openPage } from '../bundlers/support.ts';
import { startProxy } from '../proxy/support.ts';
import { launchBrowser } from '../support/browser.ts';
import { angularProject } from './angular-project.ts';
import { nextProject } from './next-project.ts';

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

/** Starts a dev server, and returns the address that it prints. */
function startDevServer(cwd: string, node: string, ...args: string[]) {
  const env = { ...process.env, ...cleanEnv, NEXT_TELEMETRY_DISABLED: '1' };
  const child = spawn(node, args, { cwd, env });
  const exited = once(child, 'exit');
  onTestFinished(async () => void (child.kill(), await exited));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  return eventually(() => /Local:\s+(http:\S+)/.exec(output)?.[1] ?? expect.fail(output));
}

function edit(file: string, before: string, after: string) {
  writeFileSync(file, readFileSync(file, 'utf8').replace(before, after));
}

const classesIn = ({ trace }) => [...new Set(trace.classes.map(({ name }) => name))];

test('ng serve: a component’s bug is found at its line, and a template still reloads hot', async () => {
  const { folder, ng, node } = angularProject();
  const upstream = await startDevServer(folder, node, ng, 'serve', '--port', '0');
  const proxy = await startProxy(folder, upstream);
  const { page, logged, errors } = await openPage(browser, proxy.url);

  expect(await logged('src/app.ts:12:')).toContain('read-before-init');
  await eventually(() => expect(proxy.output()).toContain('src/app.ts:12:'));
  expect(onlyRun(folder).findings).toMatchObject([{ className: 'App', field: 'name' }]);
  expect(classesIn(onlyRun(folder))).toEqual(['App']);
  expect(await page.textContent('h1')).toBe('hello undefined');
  await page.click('button');
  await page.getByRole('button', { name: '1' }).waitFor();

  edit(join(folder, 'src/app.ts'), '<h1>', '<h1>Now ');
  await page.getByText('Now hello undefined').waitFor();
  expect(await page.textContent('button')).toBe('1');
  expect(errors).toEqual([]);
  expect(proxy.output()).not.toMatch(/cannot be used|could not be instrumented/);
});

const shop = {
  'lib/cart.js': `export class Store {
  constructor() {
    this.summary = this.describe();
  }
}
export class Cart extends Store {
  owner = 'guest';
  describe() {
    return 'cart of ' + this.owner;
  }
}
`,
  'app/actions.js': `'use server';\nexport async function double(count) { return count * 2; }\n`,
  'app/page.jsx': `'use client';
import { useState } from 'react';
import { Cart } from '../lib/cart';
import { double } from './actions';

export default function Page() {
  const [cart] = useState(() => new Cart());
  const [count, setCount] = useState(1);
  return <main><h1>{cart.summary}</h1><button onClick={() => double(count).then(setCount)}>{count}</button></main>;
}
`,
};

test.each(['--turbopack', '--webpack'])(
  'next dev %s: a client bug is found at its line; hydration, actions and Fast Refresh work',
  async (bundler) => {
    const { folder, next } = nextProject(shop);
    const upstream = await startDevServer(
      folder,
      process.execPath,
      next,
      'dev',
      bundler,
      '--port',
      '0',
      '--hostname',
      'localhost',
    );
    const proxy = await startProxy(folder, upstream);
    const { page, logged, messages, errors } = await openPage(browser, proxy.url);

    expect(await logged('─ lib/cart.js:9:')).toContain('read-before-init');
    await eventually(() => expect(proxy.output()).toContain('lib/cart.js:9:'));
    expect(onlyRun(folder).findings).toMatchObject([{ className: 'Cart', field: 'owner' }]);
    expect(classesIn(onlyRun(folder))).toEqual(['Cart']);
    await logged('[HMR] connected');
    await page.click('main button');
    await page.locator('main button', { hasText: '2' }).waitFor();

    edit(join(folder, 'app/page.jsx'), '<h1>', '<h1>Now ');
    await page.getByText('Now cart of undefined').waitFor();
    expect(await page.textContent('main button')).toBe('2');
    expect(errors).toEqual([]);
    expect(messages.join('\n')).not.toMatch(/hydrat/i);
    expect(proxy.output()).not.toMatch(/cannot be used|could not be instrumented/);
  },
);
