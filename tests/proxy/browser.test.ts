import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import webpack from 'webpack';
import { eventually, library, onlyRun, openPage, reports, tsconfig } from '../bundlers/support.ts';
import { launchBrowser } from '../support/browser.ts';
import { makeProject } from '../support/project.ts';
import { bug, startProxy, startUpstream } from './support.ts';

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

const hashOf = (text: string) => `sha256-${createHash('sha256').update(text).digest('base64')}`;
const madeIn = (page) => page.evaluate(() => (globalThis as { made?: string[] }).made);
const placesIn = ({ findings }) => findings.map(({ at }) => `${at.file}:${at.line}`).sort();

test('a folder with no bundler: inline, classic and module scripts, and workers', async () => {
  const folder = makeProject({
    'site/index.html': `<!doctype html><html><head><meta charset="utf-8"><title>Café</title>
<script type="application/json">{"text": "class A { this.x }"}</script>
<script src="vendor/lib.js"></script><script src="chart.min.js"></script>
<script>${bug('First')}</script>
</head><body><p>é</p><script>
  // <!-- <b>
  ${bug('Second')}
</script>
<script src="classic.js?v=2"></script><script src="broken.js"></script>
<script type="module" src="js/main.js"></script>`,
    'site/vendor/lib.js': bug('Vendored'),
    'site/chart.min.js': bug('Minified'),
    'site/classic.js': `\n${bug('Classic')}`,
    'site/broken.js': 'class {',
    'site/js/part.js': `export {};\n\n${bug('Part')}`,
    'site/js/main.js': `import './part.js';
new Worker('js/plain-worker.js').onmessage = ({ data }) => console.log('strict', data);
new Worker('js/module-worker.js', { type: 'module' });
console.log('text', await (await fetch('classic.js')).text());`,
    'site/js/plain-worker.js': `'use strict';\n${bug('Plain')}\npostMessage((function () { return !this; })());`,
    'site/js/module-worker.js': `import './task.js';`,
    'site/js/task.js': bug('Task'),
  });
  const proxy = await startProxy(folder, 'site');
  const { page, logged, messages, errors } = await openPage(browser, proxy.url);

  const places = ['index.html:4:38', 'index.html:7:34', 'classic.js:2', 'js/part.js:3'];
  for (const place of places) await logged(`site/${place}`);
  for (const place of [...places, 'js/plain-worker.js:2', 'js/task.js:1'])
    await eventually(() => expect(proxy.output()).toContain(`site/${place}`));
  await logged('strict true');
  expect(await logged('text ')).toBe(`text \n${bug('Classic')}`);
  expect(await madeIn(page)).toEqual(
    ['Vendored', 'Minified', 'First', 'Second', 'Classic', 'Part'].map(
      (name) => `${name} undefined`,
    ),
  );
  expect(await page.title()).toBe('Café');
  expect(await page.locator('script[src*=initrace]').count()).toBe(0);
  expect(errors).toHaveLength(1);
  expect(proxy.output()).toContain('site/broken.js could not be instrumented');
  expect(proxy.output()).not.toMatch(/Vendored|Minified/);

  const link = /http:\S+#run=\S+/.exec(messages.find((line) => line.includes('index.html:4'))!)![0];
  const timeline = await openPage(browser, link);
  await timeline.page.locator('svg text', { hasText: 'First' }).first().waitFor();
});

test('an import cycle among native modules is named', async () => {
  const folder = makeProject({
    'index.html': '<script type="module" src="shape.js"></script>',
    'shape.js': `import { Circle } from './circle.js';\nexport class Shape { static round = () => new Circle(); }`,
    'circle.js': `import { Shape } from './shape.js';\nexport class Circle extends Shape {}`,
  });
  const { logged } = await openPage(browser, (await startProxy(folder, '.')).url);
  expect(await logged('class-before-init')).toContain('`shape.js` → `circle.js` → `shape.js`');
});

function bundled() {
  const folder = makeProject({
    ...reports,
    ...tsconfig(true),
    ...library,
    'node_modules/widgets/index.js': `export ${bug('Widget')}`,
    'src/main.ts': `import { Widget } from 'widgets';
import { SalesReport } from './sales';
document.title = new SalesReport().heading + ', ' + new Widget().a;`,
    'public/index.html': '<body><script src="app.js"></script>',
  });
  const settings = { bundle: true, sourcemap: true, sourcesContent: false, absWorkingDir: folder };
  buildSync({ ...settings, entryPoints: ['src/main.ts'], outfile: 'public/app.js' });
  return folder;
}

test.each([
  [[], ['src/sales.ts:8']],
  [['--include', 'widgets', '--exclude', 'src/**'], ['node_modules/widgets/index.js:1']],
])('a bundle is traced source by source, through its map: %j', async (flags, places) => {
  const folder = bundled();
  const { url } = await startUpstream(({ url }, response) => {
    if (url === '/') response.setHeader('content-type', 'text/html');
    if (url === '/favicon.ico') response.end();
    else response.end(readFileSync(join(folder, 'public', url === '/' ? 'index.html' : url!)));
  });
  const { page, logged } = await openPage(browser, (await startProxy(folder, url, ...flags)).url);
  await logged(places[0]!);
  expect(await page.title()).toBe('sales undefined, Widget undefined');
  expect(placesIn(onlyRun(folder))).toEqual(places);
  expect(onlyRun(folder).trace.classes).toHaveLength(1);
});

test.each(['eval', 'eval-source-map'])('modules inside webpack’s %s strings', async (devtool) => {
  const folder = makeProject({
    ...library,
    'node_modules/widgets/index.js': `export ${bug('Widget')}`,
    'src/index.js': `import 'widgets';\n${bug('Own')}`,
    'dist/index.html': '<script src="main.js"></script>',
  });
  const output = { path: join(folder, 'dist') };
  await new Promise((done) =>
    webpack({ context: folder, mode: 'development', devtool, output }, done),
  );
  const { page, logged } = await openPage(browser, (await startProxy(folder, 'dist')).url);
  // Without a map, the text is the module as webpack rewrote it.
  await logged(devtool === 'eval' ? 'src/index.js:' : 'src/index.js:2:');
  expect(await madeIn(page)).toEqual(['Widget undefined', 'Own undefined']);
  expect(onlyRun(folder).findings).toMatchObject([{ className: 'Own' }]);
});

const [inline, packed, lazy] = ['Inline', 'Packed', 'Lazy'].map(bug) as [string, string, string];
const loader = `document.head.append(Object.assign(document.createElement('script'), { src: '/lazy.js', integrity: '${hashOf(lazy)}' }));`;
const hashes = [inline, packed, loader].map((text) => `'${hashOf(text)}'`).join(' ');

test.each([
  ['header', `default-src 'none'; script-src ${hashes} 'strict-dynamic'`],
  ['meta', `default-src 'self' ${hashes}`],
])('compression, `integrity`, and a policy in a %s that still blocks', async (where, policy) => {
  const html = `<!doctype html>${where === 'meta' ? `<meta http-equiv="Content-Security-Policy" content="${policy}">` : ''}
<script>${inline}</script><script>${bug('Blocked')}</script>
<script src="/packed.js" integrity="${hashOf(packed)}"></script><script>${loader}</script>`;
  const { url } = await startUpstream(({ url }, response) => {
    if (where === 'header') response.setHeader('content-security-policy', policy);
    const isPage = url === '/';
    response.setHeader('content-type', isPage ? 'text/html' : 'text/javascript');
    response.setHeader('content-encoding', isPage ? 'gzip' : 'br');
    response.end(isPage ? gzipSync(html) : brotliCompressSync(url === '/lazy.js' ? lazy : packed));
  });
  const folder = makeProject({});
  const { page, logged } = await openPage(browser, (await startProxy(folder, url)).url);
  await logged('lazy.js:1');
  expect(await madeIn(page)).toEqual(['Inline undefined', 'Packed undefined', 'Lazy undefined']);
  expect(placesIn(onlyRun(folder))).toEqual(['index.html:2', 'lazy.js:1', 'packed.js:1']);
});

test('a script that the program has fetched as text is still traced when it runs', async () => {
  const html = `<script type="module">await (await fetch('late.js')).text(); await import('./late.js');</script>`;
  const { url } = await startUpstream(({ url }, response) => {
    const type = url === '/' ? 'text/html' : 'text/javascript';
    response.writeHead(200, { 'content-type': type, 'cache-control': 'max-age=3600' });
    response.end(url === '/' ? html : bug('Late'));
  });
  const { logged } = await openPage(browser, (await startProxy(makeProject({}), url)).url);
  expect(await logged('late.js:1')).toContain('read-before-init');
});

test('a login with a redirect and a cookie, then a WebSocket and an event stream', async () => {
  const upstream = await startUpstream((request, response) => {
    const { url, headers } = request;
    const page = (html: string) => response.setHeader('content-type', 'text/html').end(html);
    if (url === '/login')
      page(`<form method="post" action="${upstream.url}/enter"><button>In</button></form>`);
    else if (url === '/enter' && headers.origin === upstream.url) {
      const cookie = 'user=ada; Domain=shop.test; HttpOnly';
      response.writeHead(303, { location: `${upstream.url}/home`, 'set-cookie': cookie }).end();
    } else if (url === '/events') {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: tick\n\n');
    } else if (headers.cookie === 'user=ada') {
      page(`<p>Ada's address</p><script>${bug('Home')}
new WebSocket('ws://' + location.host).onmessage = ({ data }) => console.log('socket', data);
new EventSource('/events').onmessage = ({ data }) => console.log('event', data);</script>`);
    } else response.writeHead(403).end();
  });
  upstream.server.on('upgrade', ({ headers }, socket) => {
    const key = `${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
    const accept = createHash('sha1').update(key).digest('base64');
    const head = `HTTP/1.1 101 Switching Protocols\r\nupgrade: websocket\r\nconnection: upgrade\r\nsec-websocket-accept: ${accept}\r\n\r\n`;
    socket.on('error', () => {}).write(Buffer.from(`${head}\x81\x08${headers.cookie}`, 'latin1'));
  });
  const folder = makeProject({});
  const proxy = await startProxy(folder, `${upstream.url}/login`);
  const { page, logged } = await openPage(browser, proxy.url);
  await page.click('button');
  for (const text of ['home.html:1', 'socket user=ada', 'event tick']) await logged(text);
  expect(page.url()).toBe(new URL('/home', proxy.url).href);
  expect(JSON.stringify(onlyRun(folder).trace)).not.toContain('address');
});

test('a page that names its server, sets hashes in any order, and has a token in its address', async () => {
  const token = 'k3Zq7xW3kP9vLm2N';
  const loaders = {
    '/early.js': `s.integrity = hash; s.src = path;`,
    '/attribute.js': `s.setAttribute('src', path); s.setAttribute('INTEGRITY', hash);`,
    '/absolute.js': `s.setAttribute('integrity', hash); s.src = U + path;`,
  };
  const scriptAt = (path: string) => bug(`Of_${/\w+(?=\.js)/.exec(path)![0]}`);
  const { url: U } = await startUpstream(({ url }, response) => {
    if (url === '/')
      return response
        .writeHead(200, { 'content-type': 'text/html', refresh: `0; url=${U}/next` })
        .end();
    if (url === '/data') return response.end('data');
    const isScript = url!.endsWith('.js');
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    if (isScript) return response.end(scriptAt(url!));
    if (url === '/next')
      return response.end(
        `<meta http-equiv=refresh content="0;URL='${U}/reset/${token}/?code=${token}x'">`,
      );
    response.end(`<script type=importmap>{"imports": {"mapped": "${U}/mapped.js"}}</script>
<script>class Page { path = location.pathname; code = location.search.slice(6); } new Page();</script>
<script src="beside.js"></script>
<script type=module>
import 'mapped';
import '${U}/imported.js';
const U = '${U}';
const load = (path, hash, set) => new Promise((done) => {
  const s = document.createElement('script');
  set(s, path, hash);
  s.onload = s.onerror = ({ type }) => done(s.integrity === hash && type);
  document.head.append(s);
});
const request = new XMLHttpRequest();
request.open('GET', U + '/data', false);
request.send();
console.log('got', request.responseText,
  await (await fetch(U + '/data')).text(),
  await (await fetch(new Request(U + '/data', { method: 'POST', body: 'x' }))).text(),
  ${Object.entries(loaders).map(([path, set]) => `await load('${path}', '${hashOf(scriptAt(path))}', (s, path, hash) => { ${set} })`)});
</script>`);
  });
  const folder = makeProject({});
  const proxy = await startProxy(folder, U);
  const { page, logged } = await openPage(browser, proxy.url);
  expect(await logged('got ')).toBe('got data data data load load load');
  expect(new URL(page.url()).origin).toBe(new URL(proxy.url).origin);
  await eventually(() =>
    expect(placesIn(onlyRun(folder))).toEqual(
      ['absolute', 'attribute', 'early', 'imported', 'mapped', 'reset/‹masked›/beside'].map(
        (name) => `${name}.js:1`,
      ),
    ),
  );
  expect(JSON.stringify(onlyRun(folder).trace)).not.toContain(token.slice(0, 8));
});

test('scripts are read in the encoding that the browser reads them in', async () => {
  // 表 ends in the byte of a backslash.
  const japanese = (name: string) =>
    Buffer.from(bug(name).replace(`'${name} '`, `'\x95\x5c'`), 'latin1');
  const files = {
    '/': [
      'text/html',
      Buffer.concat([
        Buffer.from('<meta charset=shift_jis><script>'),
        japanese('Inline'),
        Buffer.from(
          '</script><script src=inherits.js></script><script src=declared.js></script><script src=marked.js></script><script type=module src=module.js></script>',
        ),
      ]),
    ],
    '/inherits.js': ['text/javascript', japanese('Inherits')],
    '/declared.js': ['text/javascript; charset=iso-8859-1', Buffer.from(bug('Café'), 'latin1')],
    '/marked.js': [
      'text/javascript; charset=iso-8859-1',
      Buffer.from(`\uFEFF${bug('Marké')}`, 'utf16le'),
    ],
    '/module.js': ['text/javascript', Buffer.from(bug('Modulé'))],
  };
  const { url } = await startUpstream(({ url }, response) =>
    response.setHeader('content-type', files[url!]?.[0] ?? 'text/plain').end(files[url!]?.[1]),
  );
  const folder = makeProject({});
  const { page, logged } = await openPage(browser, (await startProxy(folder, url)).url);
  await logged('module.js:1');
  expect(await madeIn(page)).toEqual([
    '表undefined',
    '表undefined',
    'Café undefined',
    'Marké undefined',
    'Modulé undefined',
  ]);
  expect(placesIn(onlyRun(folder))).toHaveLength(5);
});
