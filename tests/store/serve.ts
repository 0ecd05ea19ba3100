import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { request, type IncomingHttpHeaders } from 'node:http';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { cli } from '../support/project.ts';

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  json: any;
}

/** Unlike fetch, this sends the path and the Host header as they are given. */
function send(origin: string, method: string, path: string, body?: unknown, headers = {}) {
  return new Promise<Answer>((resolve, reject) => {
    const raw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    request(origin, { method, path, headers }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      const isJson = response.headers['content-type']?.startsWith('application/json');
      const json = isJson ? JSON.parse(text) : undefined;
      resolve({ status: response.statusCode!, headers: response.headers, text, json });
    })
      .on('error', reject)
      .end(raw ? body : JSON.stringify(body));
  });
}

/** Runs `initrace serve` on a free port for the current test. */
export async function serve(
  cwd: string,
  args: string[] = [],
  { command = [process.execPath, cli], env = {} } = {},
) {
  const child = spawn(command[0], [...command.slice(1), 'serve', '--port', '0', ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  const closed = once(child, 'close');
  const kill = async () => {
    child.kill('SIGKILL');
    await closed;
  };
  onTestFinished(kill);
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const [printed] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    closed.then(() => Promise.reject(new Error(`The server ended: ${stderr}`))),
  ]);
  const { origin } = new URL(printed);
  const call = (method: string, path: string, body?: unknown, headers = {}) =>
    send(origin, method, path, body, headers);
  return {
    printed: printed as string,
    origin,
    kill,
    call,
    get: (path: string, headers = {}) => call('GET', path, undefined, headers),
    post: (body: unknown, headers = {}) => call('POST', '/api/runs', body, headers),
    stderr: () => stderr,
  };
}
