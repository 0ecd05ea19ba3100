import type { ImportEdge, Trace } from '../../trace/format.ts';

const TIME_LIMIT = 15_000;
/** Browsers refuse a larger request that is to outlive its page. */
const KEEPALIVE_LIMIT = 60_000;

/** Taken before the program can replace them. */
const { fetch, Blob } = globalThis;
const { stringify } = JSON;

/** A collector answers with the id alone. The relay of a dev server adds what only it knows. */
export interface Receipt {
  id: string;
  /** The run's page; null if there is none. */
  url?: string | null;
  imports?: ImportEdge[];
}

/** A run that grows: the first trace creates it on the collector, and each later one replaces it. */
export class RemoteRun {
  readonly #collector: URL;
  #id: string | undefined;

  /** The address ends with a slash, and may carry a token. */
  constructor(collector: URL) {
    this.#collector = collector;
  }

  /** Send one at a time. Rejects with an error that says why the collector did not take it. */
  async send(trace: Trace): Promise<Receipt> {
    const token = this.#collector.searchParams.get('token');
    const path = this.#id ? `api/runs/${encodeURIComponent(this.#id)}` : 'api/runs';
    const body = new Blob([stringify(trace)]);
    const response = await fetch(new URL(path, this.#collector), {
      method: this.#id ? 'PUT' : 'POST',
      headers: {
        'content-type': 'application/json',
        ...(token && { authorization: `Bearer ${token}` }),
      },
      body,
      keepalive: body.size < KEEPALIVE_LIMIT,
      signal: AbortSignal.timeout(TIME_LIMIT),
    }).catch(() => {
      throw new Error('it cannot be reached');
    });
    const answer = (await response.json().catch(() => null)) as
      (Partial<Receipt> & { message?: string }) | null;

    if (response.status === 404 && this.#id) {
      // The user deleted the run, or the collector started afresh.
      this.#id = undefined;
      return this.send(trace);
    }
    if (!response.ok || typeof answer?.id !== 'string') {
      const detail = typeof answer?.message === 'string' ? `: ${answer.message}` : '';
      throw new Error(`it answered ${response.status}${detail.replace(/\.$/, '')}`);
    }
    const id = (this.#id = answer.id);
    const page = new URL(`#run=${encodeURIComponent(id)}`, this.#collector).href;
    return { id, url: answer.url === undefined ? page : answer.url, imports: answer.imports };
  }
}
