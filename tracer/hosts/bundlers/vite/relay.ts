/**
 * Takes the traces of a dev server's pages. Pages reach it at their own origin, so the collector
 * need not allow them, and it can do what they cannot: print in the terminal, and write to disk.
 */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { terminalOptions } from '../../../report/color.ts';
import { DEFAULT_DIR } from '../../../trace/collector.ts';
import type { ImportEdge, Trace } from '../../../trace/format.ts';
import { InputError } from '../../../trace/input-error.ts';
import { parseTrace } from '../../../trace/parse.ts';
import { newRunId } from '../../../trace/run-id.ts';
import { reasonOf } from '../../../trace/system-error.ts';
import { Announcer } from '../../browser/announcer.ts';
import { RemoteRun, type Receipt } from '../../browser/remote-run.ts';
import { keepOnDisk, keptMessage, parseServerUrl, refusalMessage } from '../../shared/deliver.ts';
import { rmSync } from '../../shared/files.ts';
import { currentSession, handIn } from '../../shared/session.ts';
import { startCollector, type OwnCollector } from './own-collector.ts';

/** As much as the collector takes. */
const MAX_TRACE_BYTES = 64 * 2 ** 20;

export interface RelayOptions {
  root: string;
  server?: string;
  imports(): ImportEdge[];
  print(text: string): void;
}

/** One load of one page. */
interface PageRun {
  id: string;
  announcer: Announcer;
  remote?: RemoteRun;
  /** Its file, while the collector does not have it. */
  kept?: string;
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
    if ((size += chunk.length) > MAX_TRACE_BYTES) throw new Refusal(413, 'The trace is too large.');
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
      answer(known ? 200 : 201, await this.#take(known ?? this.#newRun(), trace));
    } catch (error) {
      const fallback = error instanceof InputError ? 400 : 500;
      answer(error instanceof Refusal ? error.status : fallback, { message: reasonOf(error) });
    }
  }

  async close(): Promise<void> {
    await this.#collector?.close();
  }

  #newRun(): PageRun {
    const run = { id: newRunId(), announcer: new Announcer(terminalOptions(process.stderr)) };
    this.#runs.set(run.id, run);
    return run;
  }

  async #take(run: PageRun, trace: Trace): Promise<Receipt> {
    const { imports, print } = this.#options;
    trace.imports = imports();
    const session = currentSession();
    if (session) handIn(session, trace, run.id);
    const { url, message } = await this.#deliver(run, trace);
    const news = run.announcer.news(trace, url);
    for (const text of news) print(`\n${text}\n`);
    if (message !== run.whereabouts && !(url && news.length > 0)) print(`initrace: ${message}`);
    run.whereabouts = message;
    return { id: run.id, url: url ?? null, imports: trace.imports };
  }

  async #deliver(run: PageRun, trace: Trace): Promise<{ url?: string | null; message: string }> {
    const { root, server } = this.#options;
    const address = server
      ? parseServerUrl(server)
      : await (this.#collector ??= startCollector(join(root, DEFAULT_DIR))).address;
    let refusal = 'The collector did not start.';
    if (address) {
      try {
        const { url } = await (run.remote ??= new RemoteRun(address)).send(trace);
        if (run.kept) rmSync(run.kept, { force: true });
        run.kept = undefined;
        return { url, message: `The timeline is at ${url}` };
      } catch (error) {
        refusal = refusalMessage(address, reasonOf(error));
      }
    }
    try {
      run.kept = keepOnDisk(trace, root, run.id);
      return { message: `${refusal} ${keptMessage(run.kept)}` };
    } catch (error) {
      return { message: `${refusal} ${reasonOf(error)}` };
    }
  }
}
