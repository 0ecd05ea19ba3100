/** Passes one of the upstream's responses on, with pages and scripts rewritten. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { decodeText } from '../../tracer/trace/decode.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import { charsetIn, encodingFor, NO_CHARSET } from './charset.ts';
import { unpacked } from './unpack.ts';
import {
  forNewBody,
  isOfOldBody,
  moveAddress,
  moveAddressesIn,
  moveImports,
  purposeOf,
  toBrowser,
} from './headers.ts';
import { type PageCharset, rewritePage } from './page.ts';
import { Policies } from './policy.ts';
import { OWN_PATH, RECORDER_PATH, withRecorder } from './recorder.ts';
import type { Scripts } from './scripts.ts';
import type { Download } from './sources.ts';

export interface ResponseContext {
  upstream: URL;
  scripts: Scripts;
  note(text: string): void;
  onPage(): void;
}

const DOWNLOAD_TIME_LIMIT = 60_000;
/** By the page's path. */
const charsets = new Map<string, PageCharset>();

/** Asks the upstream and nobody else, whatever a map or a redirect names. */
function downloader(upstream: URL, proxy: URL, { headers }: IncomingMessage): Download {
  const { cookie, authorization } = headers;
  return async (given) => {
    const url = new URL(moveAddress(given.href, proxy, upstream));
    if (url.origin !== upstream.origin) throw new Error('it is on another server');
    const response = await fetch(url, {
      headers: { ...(cookie && { cookie }), ...(authorization && { authorization }) },
      redirect: 'manual',
      signal: AbortSignal.timeout(DOWNLOAD_TIME_LIMIT),
    }).catch((error: Error) => {
      throw new Error(reasonOf(error.cause ?? error));
    });
    const text = decodeText(
      new Uint8Array(await response.arrayBuffer()),
      charsetIn(response.headers.get('content-type') ?? ''),
    );
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    // A single-page application answers every path with its page.
    if (response.headers.get('content-type')?.includes('html'))
      throw new Error('the server has none');
    return text;
  };
}

const hasBody = ({ method }: IncomingMessage, { statusCode }: IncomingMessage): boolean =>
  method !== 'HEAD' && ![204, 205, 304].includes(statusCode!);

function kindOf(request: IncomingMessage, answer: IncomingMessage): 'page' | 'script' | undefined {
  const purpose = purposeOf(request.headers);
  const { statusCode, headers } = answer;
  if (purpose === 'other' || !hasBody(request, answer) || statusCode === 206) return undefined;
  if (headers['content-disposition']?.startsWith('attachment') && purpose !== 'script')
    return undefined;
  const type = headers['content-type'] ?? '';
  if (/^text\/html\b/i.test(type))
    return purpose === 'page' || purpose === 'unknown' ? 'page' : undefined;
  const isScript = purpose === 'unknown' ? /(?:java|ecma)script/i.test(type) : purpose !== 'page';
  return isScript && statusCode === 200 && !/json|css|wasm/i.test(type) ? 'script' : undefined;
}

/** A classic script has its header's charset, or else its page's. A module or a worker is always UTF-8. */
function charsetOfScript(
  { headers }: IncomingMessage,
  answer: IncomingMessage,
): string | undefined {
  const { referer = '' } = headers;
  const page = URL.canParse(referer) ? charsets.get(new URL(referer).pathname) : undefined;
  const declared =
    charsetIn(answer.headers['content-type']) ?? (page?.isOverridden ? undefined : page?.name);
  const mayBeModule = headers['sec-fetch-mode'] === 'cors' || purposeOf(headers) === 'worker';
  return mayBeModule && declared !== 'utf-8' ? undefined : declared;
}

export async function respond(
  { upstream, scripts, note, onPage }: ResponseContext,
  request: IncomingMessage,
  answer: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const proxy = new URL(`http://${request.headers.host}`);
  const url = new URL(upstream.origin + request.url);
  const headers = toBrowser(answer.headers, proxy, upstream);
  const start = (): ServerResponse =>
    response.writeHead(answer.statusCode!, answer.statusMessage, headers);
  async function* withTrailers(chunks: AsyncIterable<Buffer> | Buffer[]): AsyncGenerator<Buffer> {
    yield* chunks;
    const trailers = Object.entries(answer.trailersDistinct).flatMap(([name, values]) =>
      values!.map((value): [string, string] => [name, value]),
    );
    response.addTrailers(trailers.filter(([name]) => chunks === answer || !isOfOldBody(name)));
  }
  // Node refuses to announce trailers where none can follow.
  if (
    !hasBody(request, answer) ||
    !answer.headers['transfer-encoding'] ||
    request.httpVersion === '1.0'
  )
    delete headers.trailer;
  const kind = kindOf(request, answer);
  const body = kind && unpacked(answer);
  if (!body) {
    if (kind)
      note(`${url.pathname} is not traced: it is packed as ${headers['content-encoding']}.`);
    // An event stream may stay silent for long after its headers.
    start().flushHeaders();
    return pipeline(answer, withTrailers, response);
  }

  const policies = new Policies(upstream, new URL(OWN_PATH, proxy));
  forNewBody(headers, policies);
  if (kind === 'page') {
    onPage();
    const charset = { name: charsetIn(headers['content-type']) };
    charsets.set(url.pathname, charset);
    const page = rewritePage(body, {
      charset,
      onUnreadable: () =>
        note(`The inline scripts of ${url.pathname} are not traced: ${NO_CHARSET}.`),
      recorderAddress: RECORDER_PATH,
      policies,
      isProxied: (address) =>
        URL.canParse(address, url.href) &&
        [upstream.origin, proxy.origin].includes(new URL(address, url).origin),
      moveAddress: (address) => moveAddress(address, upstream, proxy),
      moveRefresh: (content) => moveAddressesIn(content, upstream, proxy),
      moveImports: (code) => moveImports(code, upstream),
      instrument: (html, inline) => scripts.inline(html, inline, url),
    });
    return pipeline(page, withTrailers, start());
  }

  const bytes = await buffer(body);
  const encoding = encodingFor(bytes, charsetOfScript(request, answer));
  if (!encoding) {
    note(`${url.pathname} is not traced: ${NO_CHARSET}.`);
    return pipeline(withTrailers([bytes]), start());
  }
  // The script goes on as UTF-8, without its byte-order mark.
  if (encoding !== 'utf-8' || bytes[0] === 0xef)
    headers['content-type'] =
      `${headers['content-type']?.split(';')[0] ?? 'text/javascript'}; charset=utf-8`;
  const original = decodeText(bytes, encoding);
  const mapHeader = (headers.sourcemap ?? headers['x-sourcemap']) as string | undefined;
  const traced = await scripts.external(
    original,
    url,
    downloader(upstream, proxy, request),
    mapHeader,
  );
  if (traced) for (const name of ['sourcemap', 'x-sourcemap']) delete headers[name];
  const code = moveImports(traced ?? original, upstream);
  const isWorker = purposeOf(request.headers) === 'worker';
  return pipeline(withTrailers([Buffer.from(isWorker ? withRecorder(code) : code)]), start());
}
