/** What the proxy stands in front of: a web server, or a folder that it serves itself. */
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { realPathOf } from '../../tracer/hosts/project/files.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { isLoopback } from '../address.ts';
import { sameSiteOnly } from '../same-site.ts';

export interface Upstream {
  /** Its path is only the page to open: every path of the origin is passed on. */
  url: URL;
  /** The absolute path, if a folder is served. */
  folder?: string;
  /** Whether it runs on this machine, so that its source maps may name files here. */
  isLocal: boolean;
  close(): void;
}

async function serveFolder(folder: string): Promise<Upstream> {
  const app = express().disable('x-powered-by');
  app.use(sameSiteOnly({ names: [], addresses: false, origins: [] }));
  // Dot files, such as .env and .git, are not served.
  app.use(express.static(folder, { extensions: ['html'] }), (request, response) => {
    const hint = request.path.endsWith('/') ? 'index.html' : '';
    response.status(404).type('text').send(`The folder has no ${request.path}${hint}.\n`);
  });
  app.use(((error: { status?: number }, _request, response, next) => {
    if (response.headersSent) next(error);
    else response.sendStatus(error.status ?? 500);
  }) satisfies express.ErrorRequestHandler);
  const server = createServer(app);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  return { url, folder, isLocal: true, close: () => server.close().closeAllConnections() };
}

/** `target` is a folder, a URL, `host:port` or a port of this machine. */
export async function openUpstream(target: string): Promise<Upstream> {
  const path = realPathOf(target);
  if (path && statSync(path).isDirectory()) return serveFolder(path);
  if (path) throw new InputError(`${target} is a file. Give the folder that holds it.`);

  const named = /^:?\d+$/.test(target) ? `localhost:${target.replace(':', '')}` : target;
  const text = /^[^/]+:\d+(?:\/|$)/.test(named) ? `http://${named}` : named;
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url) {
    throw new InputError(
      `"${target}" is neither a folder nor an address such as http://localhost:3000.`,
    );
  }
  if (url.username || url.password) {
    throw new InputError('Leave the user and password out of the address. The browser will ask.');
  }
  return { url, isLocal: isLoopback(url.hostname) || url.hostname === '0.0.0.0', close() {} };
}
