/** `initrace proxy`: traces a web application from in front of its server. */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { connect, type AddressInfo, type Socket } from 'node:net';
import { relative } from 'node:path';
import { createProxyServer } from 'httpxy';
import { scopeOf } from '../../tracer/hosts/bundlers/instrumenter.ts';
import type { Options } from '../../tracer/hosts/bundlers/options.ts';
import { Relay } from '../../tracer/hosts/delivery/relay.ts';
import { parseServerUrl } from '../../tracer/hosts/delivery/deliver.ts';
import { say, writeToStderr } from '../../tracer/hosts/session/say.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { codeOf, reasonOf } from '../../tracer/trace/system-error.ts';
import { forListening, isLoopback } from '../address.ts';
import { parseHost } from '../same-site.ts';
import { listenProblem } from '../server.ts';
import { toUpstream } from './headers.ts';
import { OWN_PATH, RECORDER_PATH, recorderCode } from './recorder.ts';
import { respond, type ResponseContext } from './respond.ts';
import { Scripts } from './scripts.ts';
import { Sources } from './sources.ts';
import { openUpstream } from './upstream.ts';

export interface ProxyOptions extends Options {
  /** 0 picks a free one. */
  port: number;
}

const HOST = '127.0.0.1';
const RELAY_PATH = `${OWN_PATH}api/runs`;
/** Milliseconds from the first page until we say that none of its scripts was traced. */
const PATIENCE = 15_000;

const portOf = ({ port, protocol }: URL): number =>
  Number(port || (protocol === 'https:' ? 443 : 80));

/** The Host check stops DNS rebinding. A request for a whole URL is meant for a forward proxy. */
function refusalOf({ headers, url }: IncomingMessage): string | undefined {
  const host = parseHost(headers.host);
  if (!host || !isLoopback(host.hostname))
    return 'This proxy answers only to localhost and 127.0.0.1.';
  return url?.startsWith('/') ? undefined : 'This proxy passes requests to one server only.';
}

function answer(response: ServerResponse, status: number, text: string): void {
  const headers = {
    'content-type': 'text/plain; charset=utf-8',
    'x-content-type-options': 'nosniff',
  };
  response.writeHead(status, headers).end(`initrace: ${text}\n`);
}

function outageOf(upstream: URL, error: unknown): string {
  const code = codeOf(error) ?? '';
  if (code === 'ECONNREFUSED')
    return `Nothing is listening at ${upstream.origin}. Start that server; the proxy keeps waiting.`;
  const advice = /CERT|SIGNATURE/.test(code)
    ? ' To trust its certificate, set NODE_EXTRA_CA_CERTS.'
    : '';
  return `${upstream.origin} did not answer: ${reasonOf(error) || code}.${advice}`;
}

/** Returns the address to open. The proxy runs until the process ends. */
export async function startProxy(target: string, options: ProxyOptions): Promise<string> {
  if (options.server !== undefined) parseServerUrl(options.server);
  const upstream = await openUpstream(target);
  const { folder, url } = upstream;
  const isOutside = folder !== undefined && relative('.', folder).startsWith('..');
  const scope = scopeOf(options, isOutside ? folder : process.cwd());

  const noted = new Set<string>();
  const note = (text: string): void => void (noted.has(text) || (noted.add(text), say(text)));
  const scripts = new Scripts(scope.root, new Sources(upstream, scope), note);
  const context: ResponseContext = {
    upstream: url,
    scripts,
    note,
    onPage: () =>
      setTimeout(() => {
        if (scripts.hasTraced) return;
        note(
          'No script has been traced so far. Those of other origins do not pass the proxy, and dependencies and minified files need --include.',
        );
      }, PATIENCE),
  };
  const relay = new Relay({
    root: process.cwd(),
    server: options.server,
    imports: () => scripts.imports.edges(),
    print: (text) => writeToStderr(`${text}\n`),
  });
  const recorder = recorderCode(folder ? 'proxy' : `proxy ${url.host}`, scope.values, url);

  let outage: string | undefined;
  function reportOutage(error: unknown): string {
    const text = outageOf(url, error);
    if (text !== outage) say((outage = text));
    return text;
  }

  const proxy = createProxyServer({
    // httpxy would look `[::1]` up as a name.
    target: {
      protocol: url.protocol,
      host: url.host,
      hostname: forListening(url.hostname),
      port: portOf(url),
    },
    changeOrigin: true,
    selfHandleResponse: true,
  });
  proxy.on('proxyReq', (upstreamRequest, request) =>
    request.prependListener('end', () => upstreamRequest.addTrailers(request.trailers)),
  );
  const answered = new WeakSet<object>();
  proxy.on('proxyRes', (upstreamResponse, request, response) => {
    outage = undefined;
    answered.add(response);
    respond(context, request, upstreamResponse, response).catch((error: unknown) => {
      if (response.headersSent || response.destroyed) response.destroy();
      else answer(response, 502, `The response of ${url.origin} is broken: ${reasonOf(error)}.`);
    });
  });
  proxy.on('error', (error, _request, peer) => {
    if (!peer || peer.destroyed || answered.has(peer)) return;
    // A page's socket that retries while the server restarts is no news.
    if (!('writeHead' in peer)) peer.destroy();
    else answer(peer.setHeader('refresh', '2'), 502, reportOutage(error));
  });

  const translate = (request: IncomingMessage): void =>
    toUpstream(request, parseHost(request.headers.host)!, url);

  const server = createServer({ requestTimeout: 0 }, (request, response) => {
    const refusal = refusalOf(request);
    if (refusal) return answer(response, 403, refusal);
    if (request.url === RECORDER_PATH) {
      const headers = {
        'content-type': 'text/javascript; charset=utf-8',
        'cache-control': 'no-cache',
      };
      response.writeHead(200, headers).end(recorder);
    } else if (request.url!.startsWith(RELAY_PATH)) {
      request.url = request.url!.slice(RELAY_PATH.length) || '/';
      void relay.handle(request, response);
    } else {
      translate(request);
      proxy.web(request, response).catch(() => response.destroy());
    }
  });
  server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    socket.on('error', () => socket.destroy());
    if (refusalOf(request))
      return void socket.end('HTTP/1.1 403 Forbidden\r\nconnection: close\r\n\r\n');
    translate(request);
    proxy.ws(request, socket, {}, head).catch(() => socket.destroy());
  });

  try {
    if (upstream.isLocal && options.port === portOf(url))
      throw new InputError(
        `Port ${options.port} is the server's own. Give the proxy another with --port.`,
      );
    await once(server.listen(options.port, HOST), 'listening');
  } catch (error) {
    upstream.close();
    throw error instanceof InputError
      ? error
      : new InputError(listenProblem(error, HOST, options.port));
  }
  const probe = connect(portOf(url), forListening(url.hostname), () => probe.destroy());
  probe.on('error', reportOutage);
  const { port } = server.address() as AddressInfo;
  return `http://${HOST}:${port}${url.pathname}${url.search}${url.hash}`;
}
