/** The collector's API from a client's side, for pages and for Node. Each brings its own way to send. */
import type { ImportEdge, Trace } from '../../trace/format.ts';

/** How many milliseconds a collector may take. */
export const TIME_LIMIT = 15_000;

/** Taken before the program can replace them. */
const { parse, stringify } = JSON;

export interface Upload {
  method: 'POST' | 'PUT';
  url: string;
  headers: Record<string, string>;
  body: string;
}

export interface Answer {
  status: number;
  text: string;
}

/** A collector answers with the id alone. The relay of a dev server adds what only it knows. */
export interface Receipt {
  id: string;
  /** The run's page; null if there is none. */
  url?: string | null;
  imports?: ImportEdge[];
}

export const pageOfRun = (server: URL | string, id: string): string =>
  new URL(`#run=${encodeURIComponent(id)}`, server).href;

function parseAnswer(text: string): Partial<Receipt> & { message?: unknown } {
  try {
    return (parse(text) as object | null) ?? {};
  } catch {
    return {};
  }
}

/**
 * A run that grows: the first trace creates it on the collector, and each later one replaces it.
 * Send one at a time. An error says why the collector did not take it.
 */
export class RemoteRun {
  readonly collector: URL;
  readonly #token: string | undefined;
  #id: string | undefined;

  /** The address ends with a slash. A token in it wins over `token`. */
  constructor(collector: URL, token?: string) {
    this.collector = collector;
    this.#token = collector.searchParams.get('token') ?? token;
  }

  async send(trace: Trace, request: (upload: Upload) => Promise<Answer>): Promise<Receipt> {
    return this.#receiptIn(await request(this.#uploadOf(trace))) ?? this.send(trace, request);
  }

  sendSync(trace: Trace, request: (upload: Upload) => Answer): Receipt {
    return this.#receiptIn(request(this.#uploadOf(trace))) ?? this.sendSync(trace, request);
  }

  #uploadOf(trace: Trace): Upload {
    const path = this.#id ? `api/runs/${encodeURIComponent(this.#id)}` : 'api/runs';
    return {
      method: this.#id ? 'PUT' : 'POST',
      url: new URL(path, this.collector).href,
      headers: {
        'content-type': 'application/json',
        ...(this.#token && { authorization: `Bearer ${this.#token}` }),
      },
      body: stringify(trace),
    };
  }

  /** Nothing, if the run has to be created again: the user deleted it, or the collector is new. */
  #receiptIn({ status, text }: Answer): Receipt | undefined {
    if (status === 404 && this.#id) return (this.#id = undefined);
    const { id, url, imports, message } = parseAnswer(text);
    if (status >= 300 || typeof id !== 'string') {
      const detail = typeof message === 'string' ? `: ${message.replace(/\.$/, '')}` : '';
      throw new Error(`it answered ${status}${detail}`);
    }
    this.#id = id;
    return { id, url: url === undefined ? pageOfRun(this.collector, id) : url, imports };
  }
}
