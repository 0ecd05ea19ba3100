import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import express from 'express';
import { InputError } from '../tracer/trace/input-error.ts';
import { codeOf, reasonOf } from '../tracer/trace/system-error.ts';
import { forListening, forUrl, isLoopback, isWildcard, parseOrigin } from './address.ts';
import { createApi } from './api.ts';
import { createChanges } from './changes.ts';
import { sendError } from './errors.ts';
import { HttpError } from './http-error.ts';
import { pageFiles, securityHeaders } from './page.ts';
import { sameSiteOnly } from './same-site.ts';
import { openStore } from './store.ts';
import { checkToken, newToken, requireToken } from './token.ts';

export interface ServerOptions {
  dir: string;
  /** 0 picks a free one. */
  port: number;
  /** 127.0.0.1 unless given. */
  host?: string;
  /** Beyond loopback, a random one is made unless given. */
  token?: string;
  /** Other origins whose pages may use the API, or by which the server is reached. */
  allowOrigins?: string[];
}

export interface RunningServer {
  /** The origin, with no slash after it. */
  url: string;
  /** The address to open or to send runs to. It holds the token, if there is one. */
  pageUrl: string;
  /** Whether other machines can connect. */
  exposed: boolean;
  close(): Promise<void>;
}

export function listenProblem(error: unknown, host: string, port: number): string {
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return `Port ${port} is already in use. Choose another with --port, or a free one with --port 0.`;
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return `Cannot listen on ${host}: it is not an address of this machine.`;
    default:
      return `Cannot listen on port ${port} of ${host}: ${reasonOf(error)}.`;
  }
}

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const host = forListening(options.host || '127.0.0.1');
  const exposed = !isLoopback(host);
  const token = options.token ?? (exposed ? newToken() : undefined);
  if (token !== undefined) checkToken(token);
  const allowed = (options.allowOrigins ?? []).map(parseOrigin);
  const ownNames = exposed ? [forUrl(host), hostname().toLowerCase()] : [];

  const store = openStore(options.dir);
  // A folder that cannot be read should stop the start, not each request.
  await store.list();
  const changes = createChanges(store.dir);

  const app = express().disable('x-powered-by').disable('etag');
  app.use(
    securityHeaders,
    sameSiteOnly({
      names: [...ownNames, ...allowed.map((url) => url.hostname)],
      addresses: exposed,
      origins: allowed.map((url) => url.origin),
    }),
  );
  if (token !== undefined) app.use(requireToken(token));
  app.use('/api', createApi(store, changes));
  app.use(pageFiles(), (request) => {
    throw new HttpError(404, `There is nothing at ${request.path}.`);
  });
  app.use(sendError);

  const server = createServer(app);
  try {
    await once(server.listen(options.port, host), 'listening');
  } catch (error) {
    changes.close();
    throw new InputError(listenProblem(error, host, options.port), { cause: error });
  }

  const { port } = server.address() as AddressInfo;
  const url = `http://${isWildcard(host) ? '127.0.0.1' : forUrl(host)}:${port}`;
  return {
    url,
    pageUrl: token === undefined ? url : `${url}/?token=${encodeURIComponent(token)}`,
    exposed,
    close: () =>
      new Promise((resolve) => {
        changes.close();
        server.close(() => resolve()).closeAllConnections();
      }),
  };
}
