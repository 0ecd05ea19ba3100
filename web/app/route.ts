/** The page's state lives in the URL's fragment, as query parameters. */

export type RouteParams = Record<string, string | number | undefined>;

/** Browsers refuse more than about ten changes of the URL in a second. */
const REPLACE_INTERVAL_MS = 120;

export const currentParams = (): URLSearchParams => new URLSearchParams(location.hash.slice(1));

export function hashOf(params: RouteParams): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(params))
    if (value !== undefined) query.set(name, String(value));
  return `#${query}`;
}

export function numberParam(params: URLSearchParams, name: string): number | undefined {
  const text = params.get(name) ?? '';
  return /^\d{1,9}$/.test(text) ? Number(text) : undefined;
}

export interface UrlWriter {
  replace(params: RouteParams): void;
  /** Adds an entry to the history, so that Back returns to the previous state. */
  push(params: RouteParams): void;
}

/** Writes a page's own state to the URL without routing, until the signal aborts. */
export function createUrlWriter(signal: AbortSignal): UrlWriter {
  let written = location.hash;
  let waiting: string | undefined;
  let timer: number | undefined;

  const flush = (): void => {
    // A hash that someone else has set is a navigation under way, and must not be overwritten.
    if (waiting && !signal.aborted && location.hash === written) {
      history.replaceState(null, '', waiting);
      written = location.hash;
    }
    waiting = undefined;
  };
  const tick = (): void => {
    timer = waiting ? window.setTimeout(tick, REPLACE_INTERVAL_MS) : undefined;
    flush();
  };
  const follow = (): void => {
    written = location.hash;
    waiting = undefined;
  };
  addEventListener('hashchange', follow, { signal });

  return {
    replace(params) {
      waiting = hashOf(params);
      if (timer === undefined) tick();
    },
    push(params) {
      flush();
      history.pushState(null, '', hashOf(params));
      written = location.hash;
    },
  };
}
