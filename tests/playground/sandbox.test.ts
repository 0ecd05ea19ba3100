import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, it, onTestFinished } from 'vitest';
import { lifeline, printed, problems, replaceText, runProgram, status, useSite } from './page.ts';

const site = useSite();

describe('the sandbox', () => {
  it("gives a program nothing of the page's origin", async () => {
    const { page } = await runProgram(
      site,
      `
      console.log(self.origin, typeof document, typeof localStorage, typeof parent);
      try { indexedDB.open('runs'); } catch (error) { console.log(error.name); }`,
    );
    expect(await printed(page)).toEqual(['null undefined undefined undefined', 'SecurityError']);
  });

  it('lets no request out, to the API or to a server that would answer anyone', async () => {
    const seen = [];
    const open = createServer((request, response) => {
      seen.push(request.url);
      response
        .writeHead(200, { 'access-control-allow-origin': '*', 'content-type': 'text/javascript' })
        .end();
    });
    open.on('upgrade', (request, socket) => (seen.push(request.url), socket.destroy()));
    await once(open.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void open.close().closeAllConnections());
    const url = `http://127.0.0.1:${open.address().port}`;
    await fetch(`${url}/control`);

    const { page } = await runProgram(
      site,
      `
      const url = '${url}';
      const opened = (source) => new Promise((yes, no) => { source.onopen = yes; source.onerror = no; });
      const inWorker = (code) => new Promise((yes, no) => {
        const worker = new Worker(URL.createObjectURL(new Blob([code])));
        worker.onmessage = ({ data }) => (data ? yes() : no());
        worker.onerror = (event) => { event.preventDefault(); no(); };
      });
      const attempts = {
        api: () => fetch('${site.url}/api/runs', { mode: 'no-cors' }),
        fetch: () => fetch(url),
        xhr: () => { const request = new XMLHttpRequest(); request.open('GET', url, false); request.send(); },
        importScripts: () => importScripts(url),
        import: () => import(url),
        socket: () => opened(new WebSocket(url.replace('http', 'ws'))),
        events: () => opened(new EventSource(url)),
        worker: () => inWorker(\`fetch('\${url}').then(() => true, () => false).then(postMessage)\`),
      };
      for (const [name, attempt] of Object.entries(attempts)) {
        try { await attempt(); console.log(name, 'got through'); } catch { console.log('blocked'); }
      }`,
    );
    expect(await printed(page)).toEqual(Array(8).fill('blocked'));
    expect(seen).toEqual(['/control']);
  });

  it('starts each run in a fresh realm', async () => {
    const { page } = await runProgram(site, 'globalThis.left = 1; Array.prototype.extra = 2;');
    await replaceText(page, 'throw new Error(`${typeof left} ${[].extra}`);');
    await status(page, 'Threw');
    expect(await problems(page)).toEqual([expect.stringContaining('undefined undefined')]);
  });
});

describe('a program that never ends', () => {
  it('is stopped inside a constructor, and shows the steps so far', async () => {
    const { page } = await runProgram(
      site,
      `class Spinner {
      turns = 0;
      constructor() {
        while (true) this.turns++;
      }
    }
    console.log('before');
    new Spinner();`,
    );
    expect(await printed(page)).toEqual(['before']);
    expect(await problems(page)).toEqual([
      expect.stringMatching(/^Stopped after 5 seconds.* main\.ts:4:/),
    ]);
    await page.getByText('The program was stopped.').waitFor();
    await lifeline(page, 'turns').waitFor();

    await replaceText(page, 'console.log("alive");');
    await status(page, 'Finished');
    expect(await printed(page)).toEqual(['alive']);
  });

  it('keeps the findings from before the loop, and only the start of its output', async () => {
    const { page } = await runProgram(
      site,
      `class Early { a = this.read(); b = 1; read() { return this.b; } }
      new Early();
      for (let i = 0; ; i++) console.log(i);`,
    );
    await status(page, 'Stopped · 1 finding');
    const lines = await printed(page);
    expect(lines.slice(-2)).toEqual(['499', 'Only the first 500 lines are shown.']);
  });
});

describe('a program', () => {
  it('runs its timers, and ends with the last', async () => {
    const { page } = await runProgram(
      site,
      `
      clearTimeout(setTimeout(() => console.log('never'), 60_000));
      let ticks = 0;
      const timer = setInterval(() => { if (++ticks === 3) { clearInterval(timer); console.log(ticks); } }, 10);
      console.log(await Promise.resolve('first'));`,
    );
    await status(page, 'Finished');
    expect(await printed(page)).toEqual(['first', '3']);
  });

  it('prints values without running getters, and as text', async () => {
    const { page } = await runProgram(
      site,
      `
      class Point { x = 1; tags = new Set(['a']); self = this; }
      console.log(new Point(), [1n, null], new Map([[1, {}]]), { get boom() { throw 1; } });
      console.error('<img src=x onerror=alert(1)>');`,
    );
    expect(await printed(page)).toEqual([
      "Point { x: 1, tags: Set { 'a' }, self: [Circular] } [ 1n, null ] Map { 1 => {} } { boom: [Getter] }",
      '<img src=x onerror=alert(1)>',
    ]);
  });

  it('links its modules as an engine does', async () => {
    const { page } = await runProgram(site, {
      'main.ts': `console.log('main');
        import Anonymous, { count, bump, type Shape } from './lib';
        import * as all from './lib/index.js';
        export function hoisted() { return 'hoisted'; }
        bump();
        console.log(count, new Anonymous().kind, all.Colour.Red, all.inner.default, all.renamed);
        console.log(Object.keys(all).join());`,
      'lib/index.ts': `export * from './counter.ts';
        export * as inner from './counter';
        export { second as renamed } from './counter';
        export enum Colour { Red = 7 }
        export interface Shape {}
        export default class { kind = 'anonymous'; }`,
      'lib/counter.ts': `import { hoisted } from '../main.js';
        console.log(hoisted());
        export let count = 0;
        export const bump = () => count++, { second } = { second: 2 };
        export default 42;`,
    });
    expect(await problems(page)).toEqual([]);
    expect(await printed(page)).toEqual([
      'hoisted',
      'main',
      '1 anonymous 7 42 2',
      'Colour,bump,count,default,inner,renamed,second',
    ]);
  });
});
