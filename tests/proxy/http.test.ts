import { once } from 'node:events';
import { request } from 'node:http';
import { expect, test } from 'vitest';
import { eventually } from '../bundlers/support.ts';
import { initrace, makeProject } from '../support/project.ts';
import { bug, get, startProxy, startUpstream } from './support.ts';

const RECORDER_TAG = /<script src="\/@initrace\/recorder.js"[^>]*><\/script>/;

test('it answers only to loopback names, and asks only its upstream', async () => {
  const asked: string[] = [];
  const other = await startUpstream(({ url }, response) => response.end(void asked.push(url!)));
  const upstream = await startUpstream(({ url }, response) => {
    if (url === '/moved.map') return void response.writeHead(302, { location: other.url }).end();
    const map = url === '/a.js' ? `${other.url}/a.map` : 'moved.map';
    response.setHeader('content-type', 'text/javascript');
    response.end(`${bug('A')}\n//# sourceMappingURL=${map}`);
  });
  const proxy = await startProxy(makeProject({}), upstream.url);

  const foreign = { host: 'shop.test' };
  const upgrade = { ...foreign, connection: 'upgrade', upgrade: 'websocket' };
  for (const options of [{ headers: foreign }, { headers: upgrade }, { path: other.url }])
    expect((await get(proxy.url, options)).status).toBe(403);
  for (const name of ['a.js', 'b.js'])
    expect((await get(proxy.url + name)).text).toContain('__initrace');
  for (const path of ['/%00.js', '/%E0.js', `//127.0.0.1:${other.port}/a.js`])
    expect((await get(proxy.url, { path })).text).toContain('class A');
  expect(asked).toEqual([]);
  await eventually(() => {
    expect(proxy.output()).toContain('map of /a.js cannot be used: it is on another server');
    expect(proxy.output()).toContain('map of /b.js cannot be used: the server answered 302');
  });
});

test('a folder keeps its dot files and its surroundings to itself', async () => {
  const map = JSON.stringify({ version: 3, sources: ['../notes.txt'], mappings: 'AAAA' });
  const folder = makeProject({
    'notes.txt': 'private',
    'site/.env': 'private',
    'site/a.js': `${bug('A')}\n//# sourceMappingURL=a.map`,
    'site/a.map': map,
    'site/docs/index.html': '<p>Docs',
  });
  const { url } = await startProxy(folder, 'site');
  for (const path of ['/.env', '/../notes.txt', '/%2e%2e/notes.txt', '/a.js'])
    expect((await get(url, { path })).text).not.toContain('private');
  expect((await get(`${url}docs`)).headers.location).toBe('/docs/');
  expect(await get(url)).toMatchObject({ status: 404, text: 'The folder has no /index.html.\n' });
});

test('it says when the upstream is down, and goes on once it is up', async () => {
  const { url, port, stop } = await startUpstream(() => {});
  stop();
  const proxy = await startProxy(makeProject({}), url);
  const message = `Nothing is listening at ${url}.`;
  await eventually(() => expect(proxy.output()).toContain(message));
  expect(await get(proxy.url)).toMatchObject({
    status: 502,
    text: expect.stringContaining(message),
  });

  await startUpstream(({ url }, response) => {
    if (url === '/') return void response.end('up');
    response.writeHead(200, { 'content-type': 'text/javascript', 'content-encoding': 'gzip' });
    response.end('not gzip');
  }, port);
  expect((await get(`${proxy.url}a.js`)).text).toContain('is broken');
  expect((await get(proxy.url)).text).toBe('up');
});

test('a page streams, and keeps every byte in any encoding', async () => {
  const start = Buffer.from('<!doctype html><head><title>caf\xe9</title>\r\n<p a=&amp;>', 'latin1');
  const rest = Buffer.from('\xa0<textarea><script>class A {}</script></textarea><p', 'latin1');
  let finish = () => {};
  const upstream = await startUpstream((_, response) => {
    response.writeHead(200, { 'content-type': 'text/html; charset=iso-8859-1' }).write(start);
    finish = () => void response.end(rest);
  });
  const proxy = await startProxy(makeProject({}), upstream.url);
  const [response] = await once(request(proxy.url).end(), 'response');
  let text = '';
  response.on('data', (chunk: Buffer) => (text += chunk.toString('latin1')));
  await eventually(() => expect(text).toContain('<p a=&amp;>'));
  finish();
  await once(response, 'end');
  expect(text.search(RECORDER_TAG)).toBe('<!doctype html><head>'.length);
  expect(text.replace(RECORDER_TAG, '')).toBe(Buffer.concat([start, rest]).toString('latin1'));
});

test.each([
  [['missing'], 'is neither a folder nor an address'],
  [['ftp://shop.test'], 'is neither a folder nor an address'],
  [['index.html'], 'Give the folder that holds it'],
  [['localhost:4681'], "Port 4681 is the server's own"],
])('proxy %j is refused with its reason', async (args, reason) => {
  const outcome = await initrace(makeProject({ 'index.html': '' }), 'proxy', ...args);
  expect(outcome).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(reason) });
});

test('conditions, status texts and trailers pass, to an upstream at [::1]', async () => {
  const { port } = await startUpstream(
    async (asked, response) => {
      await once(asked.resume(), 'end');
      const type = { '/': 'text/html', '/a.js': 'text/javascript' }[asked.url!] ?? 'text/plain';
      const status = asked.headers['if-none-match'] ? 412 : 200;
      response.writeHead(status, 'Own Words', { 'content-type': type, trailer: 'x-sum' });
      response.addTrailers({ 'x-sum': `${asked.headers.host} ${asked.trailers['x-part']}` });
      response.end('class A { a = 1; }');
    },
    0,
    '::1',
  );
  const proxy = await startProxy(makeProject({}), `http://[::1]:${port}`);
  for (const [method, path, tag, status] of [
    ['PUT', '/doc', '*', 412],
    ['PUT', '/doc', '"v1"', 412],
    ['POST', '/', '', 200],
    ['POST', '/a.js', '', 200],
  ] as const) {
    const headers = { 'transfer-encoding': 'chunked', ...(tag && { 'if-none-match': tag }) };
    const asked = request(new URL(path, proxy.url), { method, headers });
    asked.addTrailers({ 'x-part': 'last' });
    const [response] = await once(asked.end('text'), 'response');
    await once(response.resume(), 'end');
    expect([response.statusCode, response.statusMessage]).toEqual([status, 'Own Words']);
    expect(response.trailers).toEqual({ 'x-sum': `[::1]:${port} last` });
  }
});
