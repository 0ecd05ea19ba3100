import { once } from 'node:events';
import { createServer, request, type IncomingMessage, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { startNode } from '../bundlers/support.ts';
import { cli } from '../support/project.ts';

export async function startProxy(cwd: string, target: string, ...flags: string[]) {
  const proxy = startNode(cwd, cli, 'proxy', target, '--port', '0', ...flags);
  return { ...proxy, url: await proxy.url() };
}

export async function startUpstream(listener: RequestListener, port = 0, host = '127.0.0.1') {
  const server = createServer(listener);
  await once(server.listen(port, host), 'listening');
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  port = (server.address() as AddressInfo).port;
  return { server, stop, port, url: `http://127.0.0.1:${port}` };
}

/** Unlike `fetch`, this sends any header, and unpacks and follows nothing. */
export async function get(url: string, options: object = {}) {
  const [response] = (await once(request(url, options).end(), 'response')) as [IncomingMessage];
  const bytes = await buffer(response);
  return { status: response.statusCode, headers: response.headers, bytes, text: String(bytes) };
}

/** A class on one line, whose `a` reads `b` too early and adds "NAME undefined" to `made`. */
export const bug = (name: string) =>
  `class ${name} { a = '${name} ' + this.b; b = 1; } globalThis.made = [globalThis.made ?? [], new ${name}().a].flat();`;
