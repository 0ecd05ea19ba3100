import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { brotliCompressSync, constants, deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { MAX_UPLOAD_BYTES } from '../../server/read-body.ts';
import { makeProject } from '../support/project.ts';
import { serve } from './serve.ts';
import { smallTrace } from './small-trace.ts';

const json = JSON.stringify(smallTrace('naïve'));
const packers = {
  gzip: gzipSync,
  deflate: deflateSync,
  br: (data) => brotliCompressSync(data, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }),
};

test('takes compressed uploads, UTF-16 and any content type', async () => {
  const server = await serve(makeProject({}));
  const uploads = [
    ...Object.entries(packers).map(([name, pack]) => [pack(json), { 'Content-Encoding': name }]),
    [Buffer.from(`\uFEFF${json}`, 'utf16le'), { 'Content-Type': 'application/json' }],
    [json, { 'Content-Type': 'application/x-www-form-urlencoded' }],
    [json.padEnd(MAX_UPLOAD_BYTES - 1), {}],
  ];
  for (const [body, headers] of uploads) {
    const { id } = (await server.post(body, headers)).json;
    expect((await server.get(`/api/runs/${id}`)).json).toEqual(smallTrace('naïve'));
  }
});

test('refuses what unpacks past the limit, nests too deeply or does not unpack', async () => {
  const folder = makeProject({});
  const server = await serve(folder);
  const padded = json.padEnd(MAX_UPLOAD_BYTES);
  for (const [name, pack] of Object.entries(packers)) {
    const headers = { 'Content-Encoding': name };
    expect(await server.post(pack(padded), headers)).toMatchObject({
      status: 413,
      json: { message: expect.stringContaining('64 MB') },
    });
    expect((await server.post(pack(json).subarray(0, 50), headers)).status).toBe(400);
  }
  expect((await server.post(json, { 'Content-Encoding': 'rot13' })).status).toBe(415);
  const nested = `${json.slice(0, -1)},"x":${'['.repeat(1e6)}${']'.repeat(1e6)}}`;
  expect((await server.post(nested)).json.message).toContain('nests more than 64');
  expect((await server.post(`[${'{},'.repeat(2e7)}{}]`)).json.message).toContain(
    'objects and arrays',
  );
  expect(existsSync(join(folder, '.initrace'))).toBe(false);
});

test.each([
  ['announced', { 'Content-Length': 10 * MAX_UPLOAD_BYTES }, 1],
  ['streamed', {}, MAX_UPLOAD_BYTES + 1],
])('refuses an upload that is too large before it ends: %s', async (_, headers, bytes) => {
  const server = await serve(makeProject({}));
  const upload = request(`${server.origin}/api/runs`, { method: 'POST', headers });
  upload.write(Buffer.alloc(bytes, ' '));
  const [response] = await once(upload, 'response');
  upload.destroy();
  expect(response.statusCode).toBe(413);
  expect((await server.post(json)).status).toBe(201);
});

test('an upload that breaks off stores nothing', async () => {
  const server = await serve(makeProject({}));
  const headers = { 'Content-Length': json.length + 100 };
  const upload = request(`${server.origin}/api/runs`, { method: 'POST', headers });
  await new Promise((sent) => upload.on('error', () => {}).write(json, sent));
  upload.destroy();
  await server.post(smallTrace('whole'));
  expect((await server.get('/api/runs')).json.runs).toMatchObject([{ title: 'whole' }]);
});
