import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { makeProject } from '../support/project.ts';
import { serve } from './serve.ts';
import { smallTrace } from './small-trace.ts';

async function newPage() {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  return browser.newPage();
}

/** Stands for a dev server: an empty page on another origin. */
async function otherSite() {
  const site = createServer((_, response) => response.setHeader('Content-Type', 'text/html').end());
  await once(site.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void site.close().closeAllConnections());
  return `http://127.0.0.1:${site.address().port}`;
}

test('answers only to its own Host', async () => {
  const server = await serve(makeProject({}));
  const { port } = new URL(server.origin);
  for (const host of [`localhost:${port}`, `[::1]:${port}`, 'LOCALHOST:8080']) {
    expect((await server.get('/api/runs', { Host: host })).status, host).toBe(200);
  }
  const foreign = ['other.test', 'localhost.other.test', '127.0.0.1.other.test', 'a@localhost'];
  for (const host of foreign) {
    for (const path of ['/', '/api/runs']) {
      expect((await server.get(path, { Host: `${host}:${port}` })).status, host).toBe(403);
    }
  }
});

test('refuses a foreign Origin, whatever it asks for', async () => {
  const server = await serve(makeProject({}), ['--allow-origin', 'http://localhost:5173/']);
  const { id } = (await server.post(smallTrace(), { Origin: server.origin })).json;
  for (const Origin of ['https://other.test', 'null', 'http://localhost:5174']) {
    const answers = await Promise.all([
      server.post(smallTrace(), { Origin, 'Content-Type': 'text/plain' }),
      server.call('PUT', `/api/runs/${id}`, smallTrace('changed'), { Origin }),
      server.call('DELETE', `/api/runs/${id}`, undefined, { Origin }),
      server.call('OPTIONS', '/api/runs', undefined, { Origin }),
      server.get(`/api/runs/${id}`, { Origin }),
      server.get('/api/events', { Origin }),
    ]);
    for (const { status, headers, json } of answers) {
      expect(status).toBe(403);
      expect(json.message).toContain('--allow-origin');
      expect(headers['access-control-allow-origin']).toBeUndefined();
    }
  }
  const listed = await server.get('/api/runs', { Origin: 'http://localhost:5173' });
  expect(listed.json.runs).toMatchObject([{ id, title: 'panel.js' }]);
});

test('in a browser, an allowed origin uploads and another does not', async () => {
  const [allowed, foreign] = [await otherSite(), await otherSite()];
  const server = await serve(makeProject({}), ['--allow-origin', allowed, '--token', 'secret']);
  const headers = { Authorization: 'Bearer secret', 'Content-Type': 'application/json' };
  const page = await newPage();
  const uploadFrom = async (site: string) => {
    await page.goto(site);
    return page.evaluate(
      ([url, init]) => fetch(url, init).then(({ status }) => status, String),
      [
        `${server.origin}/api/runs`,
        { method: 'POST', headers, body: JSON.stringify(smallTrace(site)) },
      ],
    );
  };
  expect(await uploadFrom(allowed)).toBe(201);
  expect(await uploadFrom(foreign)).toContain('Failed to fetch');
  expect((await server.get('/api/runs', headers)).json.runs).toMatchObject([{ title: allowed }]);
});

test('only the sandbox may evaluate code, and it has no origin and no network', async () => {
  const server = await serve(makeProject({}));
  for (const path of ['/', '/api/runs', '/missing']) {
    const policy = (await server.get(path)).headers['content-security-policy'];
    expect(policy).toContain("default-src 'none'; script-src 'self';");
    expect(policy).toContain("frame-ancestors 'none'");
    expect(policy).not.toContain('unsafe');
  }
  const policy = (await server.get('/playground/sandbox.html')).headers['content-security-policy'];
  expect(policy).toContain("sandbox allow-scripts; default-src 'none';");
  expect(policy).not.toMatch(/connect-src|allow-same-origin/);
});

test('beyond loopback, everything needs the token that it prints', async () => {
  const server = await serve(makeProject({}), ['--host', '0.0.0.0']);
  const token = new URL(server.printed).searchParams.get('token');
  expect(token).toHaveLength(32);
  const wrong = [{}, { Authorization: 'Bearer wrong' }, { Cookie: `token=${token}` }];
  for (const path of ['/', '/?token=wrong', '/api/runs', '/api/runs?token=', '/api/events']) {
    for (const headers of wrong) expect((await server.get(path, headers)).status).toBe(401);
  }
  expect((await server.post(smallTrace())).status).toBe(401);

  const Authorization = `Bearer ${token}`;
  expect((await server.post(smallTrace(), { Authorization })).status).toBe(201);
  expect((await server.get(`/api/runs?token=${token}`)).json.runs).toHaveLength(1);
  expect((await server.get('/api/runs', { Authorization, Host: '192.0.2.1' })).status).toBe(200);
  expect((await server.get('/api/runs', { Authorization, Host: 'other.test' })).status).toBe(403);
});

test('the printed URL opens the page, and the token leaves the address bar', async () => {
  const folder = makeProject({ '.initrace/first.json': smallTrace() });
  const server = await serve(folder, [], { env: { INITRACE_TOKEN: 'a+b/c;d=' } });
  const page = await newPage();
  await page.goto(`${server.printed}#run=first`);
  await page.getByText('Button').first().waitFor();
  expect(page.url()).toContain(`${server.origin}/#run=first`);
  expect(await page.evaluate(() => document.cookie)).toBe('');
  expect((await server.get('/api/runs')).status).toBe(401);
});

test('no id, path or link reaches a file outside the store', async () => {
  const outside = JSON.stringify(smallTrace('outside'));
  const folder = makeProject({ 'outside.json': outside, '.initrace/inside.json': smallTrace() });
  symlinkSync('../outside.json', join(folder, '.initrace/link.json'));
  const server = await serve(folder);

  const ids = ['../outside', '..\\outside', join(folder, 'outside'), 'link', 'inside.json\0'];
  for (const id of [...ids.map(encodeURIComponent), '../../outside', 'x'.repeat(5000)]) {
    for (const method of ['GET', 'PUT', 'DELETE']) {
      const body = method === 'PUT' ? smallTrace() : undefined;
      expect((await server.call(method, `/api/runs/${id}`, body)).status, id).toBe(404);
    }
  }
  for (const path of ['/../../package.json', '/..%2f..%2fpackage.json', '/%2e%2e/cli/main.js']) {
    expect((await server.get(path)).status, path).toBe(404);
  }
  expect((await server.get('/api/runs')).json.runs).toMatchObject([{ id: 'inside' }]);

  const trace = { ...smallTrace('../title'), id: '../id' };
  trace.files[0].path = '../outside.json';
  expect((await server.post(trace)).status).toBe(201);
  expect(readdirSync(folder).sort()).toEqual(['.initrace', 'outside.json']);
  expect(readFileSync(join(folder, 'outside.json'), 'utf8')).toBe(outside);
});
