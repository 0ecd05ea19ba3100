import { mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openStore } from '../../server/store.ts';
import { cli, initrace, makeProject } from '../support/project.ts';
import { serve } from './serve.ts';
import { smallTrace } from './small-trace.ts';

const titles = (answer) => answer.json.runs.map((run) => run.title);

test('stores, lists, replaces and deletes a run', async () => {
  const folder = makeProject({});
  const server = await serve(folder);
  expect(server.printed).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect((await server.get('/api/runs')).json).toEqual({ runs: [] });

  const posted = await server.post(smallTrace());
  expect(posted.status).toBe(201);
  const { id } = posted.json;
  const path = `/api/runs/${id}`;
  expect(readdirSync(join(folder, '.initrace'))).toEqual(['.gitignore', `${id}.json`]);
  expect((await server.get(path)).json).toEqual(smallTrace());
  const createdAt = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);
  expect((await server.get('/api/runs')).json.runs).toEqual([
    expect.objectContaining({
      id,
      title: 'panel.js',
      createdAt,
      constructions: 2,
      errors: 1,
      warnings: 0,
    }),
  ]);

  expect((await server.call('PUT', path, smallTrace('grown'))).status).toBe(200);
  expect((await server.call('PUT', path, '{"version":1}')).status).toBe(400);
  expect(titles(await server.get('/api/runs'))).toEqual(['grown']);

  expect((await server.call('DELETE', path)).status).toBe(204);
  for (const method of ['GET', 'PUT', 'DELETE']) {
    const answer = await server.call(method, path, method === 'PUT' ? smallTrace() : undefined);
    expect(answer).toMatchObject({ status: 404, json: { message: `There is no run "${id}".` } });
  }
  expect(readdirSync(join(folder, '.initrace'))).toEqual(['.gitignore']);
});

test('every refusal is JSON with a message', async () => {
  const server = await serve(makeProject({}));
  const refusals = [
    [400, 'it is empty', server.post('')],
    [400, 'cut short', server.post('{"version":')],
    [400, 'newer', server.post({ ...smallTrace(), version: 4 })],
    [400, 'limit must be', server.get('/api/runs?limit=0')],
    [400, 'only once', server.get('/api/runs?limit=1&limit=2')],
    [400, 'cursor must be', server.get('/api/runs?cursor=nonsense')],
    [400, 'decode', server.get('/api/runs/%E0%A4%A')],
    [404, 'nothing at /api/other', server.get('/api/other')],
    [405, 'not DELETE', server.call('DELETE', '/api/runs')],
  ] as const;
  for (const [status, message, answer] of refusals) {
    expect(await answer).toMatchObject({
      status,
      json: { message: expect.stringContaining(message) },
    });
  }
});

test('fifty uploads at once all survive kill -9', async () => {
  const folder = makeProject({});
  const first = await serve(folder);
  const traces = Array.from({ length: 50 }, (_, index) => smallTrace(`run ${index}`));
  const answers = await Promise.all(traces.map((trace) => first.post(trace)));
  await first.kill();

  const second = await serve(folder);
  const stored = await Promise.all(answers.map(({ json }) => second.get(`/api/runs/${json.id}`)));
  expect(stored.map(({ json }) => json)).toEqual(traces);
});

test('a write that runs out of room gives an error and leaves no part of the run', async () => {
  const folder = makeProject({});
  const command = ['sh', '-c', 'ulimit -f 100 && exec "$@"', 'sh', process.execPath, cli];
  const server = await serve(folder, [], { command });
  const { id } = (await server.post(smallTrace())).json;

  const large = smallTrace('x'.repeat(500_000));
  const refused = { status: 507, json: { message: expect.stringContaining('Cannot store') } };
  expect(await server.post(large)).toMatchObject(refused);
  expect(await server.call('PUT', `/api/runs/${id}`, large)).toMatchObject(refused);

  expect(readdirSync(join(folder, '.initrace'))).toEqual(['.gitignore', `${id}.json`]);
  expect((await server.get(`/api/runs/${id}`)).json).toEqual(smallTrace());
  expect((await server.post(smallTrace())).status).toBe(201);
});

test('lists files that users put there, and a damaged one hides no other', async () => {
  const folder = makeProject({
    'runs/old.json': smallTrace('old'),
    'runs/cut.json': '{"version":1,"run":',
    'runs/café #2.json': Buffer.from(`\uFEFF${JSON.stringify(smallTrace('utf-16'))}`, 'utf16le'),
    'runs/.draft.json': '{',
    'runs/notes.txt': '',
    'runs/folder.json/inner.json': smallTrace(),
  });
  ['old', 'cut', 'café #2'].forEach((id, age) =>
    utimesSync(join(folder, `runs/${id}.json`), age, age),
  );
  const server = await serve(folder, ['--dir', 'runs']);
  await server.post(smallTrace('new'));

  const listed = await server.get('/api/runs');
  expect(titles(listed)).toEqual(['new', 'utf-16', 'cut.json', 'old']);
  expect(listed.json.runs[2].damaged).toContain('cut short');
  expect((await server.get('/api/runs/cut')).status).toBe(422);
  const accented = await server.get(`/api/runs/${encodeURIComponent('café #2')}`);
  expect(accented.json).toEqual(smallTrace('utf-16'));

  writeFileSync(join(folder, 'runs/cut.json'), JSON.stringify(smallTrace('mended')));
  expect(titles(await server.get('/api/runs'))).toContain('mended');
});

test('pages do not shift when runs come and go', async () => {
  const server = await serve(makeProject({}));
  for (const title of 'abcd') await server.post(smallTrace(title));
  const first = await server.get('/api/runs?limit=2');
  expect(titles(first)).toEqual(['d', 'c']);

  await server.post(smallTrace('e'));
  await server.call('DELETE', `/api/runs/${first.json.runs[1].id}`);
  const second = await server.get(`/api/runs?limit=2&cursor=${first.json.next}`);
  expect(titles(second)).toEqual(['b', 'a']);
  expect(second.json.next).toBeUndefined();
});

test('announces uploads, and runs that another process stores', async () => {
  const folder = makeProject({});
  const dir = join(folder, '.initrace');
  const server = await serve(folder);
  let events = '';
  const stream = get(`${server.origin}/api/events`, (response) =>
    response.on('data', (text) => (events += text)).on('error', () => {}),
  );
  onTestFinished(() => void stream.destroy());
  const heard = async (text: string) => {
    await vi.waitFor(() => expect(events).toContain(text), { timeout: 60_000 });
    events = '';
  };
  await heard('retry:');

  await openStore(dir).save(smallTrace('into a folder that was not there'));
  await heard('event: change');
  await heard((await openStore(dir).save(smallTrace())).id);
  await heard((await server.post(smallTrace())).json.id);

  rmSync(dir, { recursive: true });
  mkdirSync(dir);
  await heard('event: change');
  await vi.waitFor(
    () => {
      writeFileSync(join(dir, 'again.json'), '');
      expect(events).toContain('"again"');
    },
    { timeout: 60_000, interval: 200 },
  );
});

test('says why it cannot start', async () => {
  const folder = makeProject({ file: '' });
  const { port } = new URL((await serve(folder)).origin);
  const failures = [
    [['--port', port], `Port ${port} is already in use`],
    [['--port', '70000'], 'from 0 to 65535'],
    [['--port', '0', '--dir', 'file'], 'is a file, not a folder'],
    [['--port', '0', '--allow-origin', 'localhost:5173'], 'Give a scheme and a host'],
    [['--port', '0', '--token', ''], 'A token must be'],
  ] as const;
  for (const [args, message] of failures) {
    const outcome = await initrace(folder, 'serve', ...args);
    expect(outcome).toEqual({ exitCode: 2, stdout: '', stderr: expect.stringContaining(message) });
    expect(outcome.stderr).not.toMatch(/^\s+at /m);
  }
});
