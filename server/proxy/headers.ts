/** Translates headers between the proxy's origin and the upstream's. */
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Policies } from './policy.ts';

export type Purpose = 'page' | 'script' | 'worker' | 'unknown' | 'other';

/** What the browser will do with a response. One that the program reads as text stays as it is. */
export function purposeOf(headers: IncomingHttpHeaders): Purpose {
  const destination = headers['sec-fetch-dest'];
  if (destination === undefined) return 'unknown';
  if (/^(?:document|i?frame)$/.test(destination)) return 'page';
  if (/^(?:shared)?worker$/.test(destination)) return 'worker';
  if (destination === 'script') return 'script';
  // A service worker passes a request on with its mode, but without its destination.
  const isPassedOn = /^(?:navigate|no-cors)$/.test(headers['sec-fetch-mode'] ?? '');
  const wantsPage = headers.accept?.startsWith('text/html,application/xhtml+xml');
  return destination === 'empty' && (isPassedOn || wantsPage) ? 'unknown' : 'other';
}

/** Any other address stays as it is. */
export function moveAddress(address: string, from: URL, to: URL): string {
  const start = [from.origin, `//${from.host}`].find((prefix) => address.startsWith(prefix));
  const rest = address.slice(start?.length);
  return start && /^(?:[/?#]|$)/.test(rest) ? to.origin + rest : address;
}

/** For a `Refresh` or `Link` header, or a meta element: `5; url=http://…`. */
export const moveAddressesIn = (text: string, from: URL, to: URL): string =>
  text.replace(
    /(?<=^[\d.\s]+[;,]\s*(?:url\s*=\s*)?['"]?|<)(?:https?:)?\/\/[^\s'"<>]+/gi,
    (address) => moveAddress(address, from, to),
  );

/** `import 'http://upstream/a.js'` would leave the proxy. Spaces keep the columns. */
export function moveImports(code: string, upstream: URL): string {
  if (!code.includes(upstream.origin)) return code;
  return code.replace(
    /(?<=\b(?:from|import)\s*\(?\s*)(["'`])(https?:\/\/[^/"'`]+)(?=\/)/g,
    (whole, quote: string, origin: string) =>
      origin === upstream.origin ? ' '.repeat(origin.length) + quote : whole,
  );
}

export function toUpstream({ method, headers }: IncomingMessage, proxy: URL, upstream: URL): void {
  // Another site's Origin stays, so that the upstream can refuse it as it would without us.
  for (const name of ['origin', 'referer'] as const) {
    if (headers[name]) headers[name] = moveAddress(headers[name], proxy, upstream);
  }
  if (purposeOf(headers) === 'other') return;
  headers['accept-encoding'] = 'identity';
  // A write that depends on a validator must go on depending on it.
  if (method !== 'GET' || headers['if-none-match'] === '*') return;
  // The browser's copy may be one that the program fetched as text, which is not instrumented.
  delete headers['if-none-match'];
  delete headers['if-modified-since'];
}

const HOP_BY_HOP = ['connection', 'keep-alive', 'transfer-encoding', 'upgrade'];
/** These would hold for every other server on localhost, or forbid what tracing needs. */
const DROPPED = ['strict-transport-security', 'alt-svc', 'integrity-policy'];

export function toBrowser(
  original: IncomingHttpHeaders,
  proxy: URL,
  upstream: URL,
): IncomingHttpHeaders {
  const headers = { ...original };
  for (const name of [...HOP_BY_HOP, ...DROPPED]) delete headers[name];
  for (const name of ['location', 'content-location', 'access-control-allow-origin'] as const) {
    if (headers[name]) headers[name] = moveAddress(headers[name], upstream, proxy);
  }
  for (const name of ['refresh', 'link']) {
    if (headers[name]) headers[name] = moveAddressesIn(String(headers[name]), upstream, proxy);
  }
  if (/html|script/i.test(headers['content-type'] ?? ''))
    headers.vary = [headers.vary ?? [], 'Sec-Fetch-Dest'].flat().join(', ');
  const cookies = headers['set-cookie']?.map((cookie) => cookie.replace(/;\s*domain=[^;]*/i, ''));
  if (cookies) headers['set-cookie'] = cookies;
  return headers;
}

export const isOfOldBody = (header: string): boolean =>
  /^(?:content-(?:length|encoding|digest)|repr-digest|etag|last-modified)$/.test(header);

/** Takes out what describes the old body. With no validator left, the browser asks afresh. */
export function forNewBody(headers: IncomingHttpHeaders, policies: Policies): void {
  for (const name of Object.keys(headers).filter(isOfOldBody)) delete headers[name];
  if (!headers['cache-control']?.includes('no-store')) headers['cache-control'] = 'no-cache';
  for (const name of ['content-security-policy', 'content-security-policy-report-only']) {
    if (headers[name]) headers[name] = policies.widen(String(headers[name]));
  }
  // A preload can carry a hash too.
  if (headers.link)
    headers.link = String(headers.link).replace(/;\s*integrity=("[^"]*"|[^;,]*)/gi, '');
}
