/** Looks after the trace of one page or web worker, from inside it. */
import { tracedNothing } from '../../report/run-notes.ts';
import { installRecorder } from '../../runtime/index.ts';
import { maskAddress } from '../../runtime/inspect/address.ts';
import type { ImportEdge, RunInfo, Trace } from '../../trace/format.ts';
import { Announcer } from './announcer.ts';
import { RemoteRun, TIME_LIMIT, type Answer, type Upload } from './remote-run.ts';

export interface PageHostOptions {
  title: string;
  /** May be relative to the page. */
  collector: string;
  /** Whether that is a dev server's relay, which the user does not start. */
  relayed?: boolean;
  values?: RunInfo['values'];
  imports?: ImportEdge[];
  project?: Pick<RunInfo, 'folder' | 'kinds'>;
}

/** Milliseconds from a change to the next send. It doubles while only counts change. */
const SHORTEST_WAIT = 100;
const LONGEST_WAIT = 5000;
/** Browsers refuse a larger request that is to outlive its page. */
const KEEPALIVE_LIMIT = 60_000;

/** Taken before the program can replace them. */
const { setTimeout, location, fetch, Blob } = globalThis;
const { warn } = console;

const tell = (text: string): void => warn(`initrace: ${text}`);

/** Rises when a trace gains a record or a step, and stays when only its counts do. */
const sizeOf = (trace: Trace): number =>
  Object.values(trace).reduce(
    (sum: number, list) => sum + (Array.isArray(list) ? list.length : 0),
    trace.constructions.reduce((sum, { steps }) => sum + steps.length, 0),
  );

async function request({ url, body, ...rest }: Upload): Promise<Answer> {
  const blob = new Blob([body]);
  try {
    const response = await fetch(url, {
      ...rest,
      body: blob,
      keepalive: blob.size < KEEPALIVE_LIMIT,
      signal: AbortSignal.timeout(TIME_LIMIT),
    });
    return { status: response.status, text: await response.text() };
  } catch {
    throw new Error('it cannot be reached');
  }
}

export function hostPage({
  title,
  collector,
  relayed,
  values,
  imports = [],
  project,
}: PageHostOptions): void {
  if ('__initrace' in globalThis) return;
  const recorder = installRecorder({ values });
  const address = new URL(collector, relayed ? location.origin : undefined);
  const remote = new RemoteRun(address);
  const announcer = new Announcer({ color: false });
  // The recorder learns the query's tokens, which the program may store.
  maskAddress(location.search + location.hash);
  // A file: address is a path of this machine.
  const place = location.protocol.startsWith('http') ? ` ${maskAddress(location.pathname)}` : '';
  let wait = SHORTEST_WAIT;
  let scheduled = false;
  let sending = false;
  /** Steps that may hold a new finding have not been sent. */
  let urgent = false;
  let complained = false;
  let sentRevision = recorder.revision;
  let sentSize = 0;

  function complain(error: Error): undefined {
    if (complained) return;
    complained = true;
    const command = `initrace serve --allow-origin ${location.origin}`;
    const advice = relayed ? '' : ` For a timeline, run \`${command}\` and reload.`;
    tell(`the collector at ${address.origin} did not take the trace: ${error.message}.${advice}`);
  }

  async function send(): Promise<void> {
    if (sending) return;
    urgent = false;
    if (recorder.revision === sentRevision) return;
    sending = true;
    try {
      sentRevision = recorder.revision;
      const snapshot = recorder.snapshot();
      const trace = {
        ...snapshot,
        run: { ...snapshot.run, ...project, title: title + place },
        imports,
      };
      if (tracedNothing(trace)) return;
      const size = sizeOf(trace);
      wait = size === sentSize ? Math.min(wait * 2, LONGEST_WAIT) : SHORTEST_WAIT;
      sentSize = size;
      const receipt = await remote.send(trace, request).catch(complain);
      trace.imports = receipt?.imports ?? imports;
      for (const text of announcer.describe(trace, announcer.news(trace), receipt?.url)) tell(text);
      for (const text of announcer.newAnswer(trace, receipt?.url)) tell(text);
    } catch (error) {
      // An unhandled rejection would reach the program's own listeners.
      tell(String(error));
    } finally {
      sending = false;
      if (urgent) void send();
      else if (recorder.revision !== sentRevision) schedule();
    }
  }

  function schedule(): void {
    if (scheduled) return;
    scheduled = true;
    setTimeout(() => {
      scheduled = false;
      void send();
    }, wait);
  }

  /** A large trace cannot be sent while the page unloads, and the next click may be on a link. */
  async function sendSoon(): Promise<void> {
    if (urgent) return;
    urgent = true;
    // Lets the construction end.
    await undefined;
    await send();
  }

  function uncaught(error: unknown): void {
    recorder.uncaught(error);
    void sendSoon();
  }

  recorder.onCheckpoint = () => void sendSoon();
  recorder.onChange = schedule;
  addEventListener('error', (event) => uncaught(event.error));
  addEventListener('unhandledrejection', (event) => uncaught(event.reason));
  addEventListener('pagehide', () => void send());
}
