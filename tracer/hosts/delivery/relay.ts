/**
 * Takes the traces of a dev server's pages. Pages reach it at their own origin, so the collector
 * need not allow them, and it can do what they cannot: print in the terminal, and write to disk.
 */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { terminalOptions } from '../../report/color.ts';
import { DEFAULT_DIR } from '../../trace/collector.ts';
import type { ImportEdge, Trace } from '../../trace/format.ts';
import { InputError } from '../../trace/input-error.ts';
import { MAX_UPLOAD_BYTES } from '../../trace/limits.ts';
import { parseTrace } from '../../trace/parse.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { Announcer, keyOf } from '../browser/announcer.ts';
import type { Receipt } from '../browser/remote-run.ts';
import { Delivery, type Delivered } from './deliver.ts';
import { withoutKnown } from './gate.ts';
import { projectInfo, settingsFor } from '../project/settings.ts';
import { currentSession } from '../session/session.ts';
import { handIn, logEvent } from '../session/spool.ts';
import { startCollector, type OwnCollector } from './own-collector.ts';

export interface RelayOptions {
  root: string;
  server?: string;
  imports(): ImportEdge[];
  print(text: string): void;
}

/** One load of one page. */
interface PageRun {
  delivery: Delivery;
  announcer: Announcer;
  /** The last thing said about where it is. */
  whereabouts?: string;
}

class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

async function readTrace(request: IncomingMessage): Promise<Trace> {
  // Another site can send this type only after a preflight, which Vite's `server.cors` answers.
  if (request.headers['content-type'] !== 'application/json') {
    throw new Refusal(415, 'A trace is sent as application/json.');
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_UPLOAD_BYTES)
      throw new Refusal(413, 'The trace is too large.');
    chunks.push(chunk);
  }
  return parseTrace(Buffer.concat(chunks));
}

export class Relay {
  readonly #options: RelayOptions;
  readonly #runs = new Map<string, PageRun>();
  #collector: OwnCollector | undefined;

  constructor(options: RelayOptions) {
    this.#options = options;
  }

  /** Answers `POST /` and `PUT /ID`, as the collector does under /api/runs. */
  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const answer = (status: number, body: object): unknown =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    try {
      const known = request.method === 'PUT' ? this.#runs.get(request.url!.slice(1)) : undefined;
      if (!known && request.method !== 'POST') throw new Refusal(404, 'There is no such run.');
      const trace = await readTrace(request);
      answer(known ? 200 : 201, await this.#take(known ?? (await this.#newRun()), trace));
    } catch (error) {
      const fallback = error instanceof InputError ? 400 : 500;
      answer(error instanceof Refusal ? error.status : fallback, { message: reasonOf(error) });
    }
  }

  async close(): Promise<void> {
    await this.#collector?.close();
  }

  async #newRun(): Promise<PageRun> {
    const { root, server } = this.#options;
    const own = server ? undefined : (this.#collector ??= startCollector(join(root, DEFAULT_DIR)));
    const delivery = new Delivery({ root, server: server ?? (await own?.address)?.href });
    const { baseline } = settingsFor(root);
    const announcer = new Announcer(terminalOptions(process.stderr), (trace, analysis) =>
      withoutKnown(trace, analysis, baseline),
    );
    const run = { delivery, announcer };
    this.#runs.set(delivery.id, run);
    return run;
  }

  async #take(run: PageRun, trace: Trace): Promise<Receipt> {
    const { imports, print } = this.#options;
    const { delivery, announcer } = run;
    trace.imports = imports();
    trace.run = { ...trace.run, ...projectInfo(this.#options.root) };
    const news = announcer.news(trace);
    const session = currentSession();
    if (session) {
      if (news.length > 0) logEvent(session, { type: 'announced', keys: news.map(keyOf) });
      handIn(session, trace, delivery.id);
    }
    const { url, message } = await delivery
      .send(trace)
      .catch((error: unknown): Delivered => ({ message: reasonOf(error) }));
    const answer = session ? [] : announcer.newAnswer(trace, url);
    for (const text of [...announcer.describe(trace, news, url), ...answer]) print(`\n${text}\n`);
    if (message !== run.whereabouts && !(url && news.length > 0)) print(`initrace: ${message}`);
    run.whereabouts = message;
    return { id: delivery.id, url: url ?? null, imports: trace.imports };
  }
}
