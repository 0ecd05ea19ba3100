/** Looks after the trace of one page or web worker, from inside it. */
import { installRecorder } from '../../runtime/index.ts';
import type { ImportEdge, RunInfo, Trace } from '../../trace/format.ts';
import { Announcer } from './announcer.ts';
import { RemoteRun, type Receipt } from './remote-run.ts';

export interface PageHostOptions {
  title: string;
  /** May be relative to the page. */
  collector: string;
  /** Whether that is a dev server's relay, which the user does not start. */
  relayed?: boolean;
  values?: RunInfo['values'];
  imports?: ImportEdge[];
}

/** Milliseconds from a change to the next send. It doubles while only counts change. */
const SHORTEST_WAIT = 100;
const LONGEST_WAIT = 5000;

/** Taken before the program can replace them. */
const { setTimeout, location } = globalThis;
const { warn } = console;

const tell = (text: string): void => warn(`initrace: ${text}`);

const sizeOf = ({ constructions, faults }: Trace): number =>
  constructions.reduce((sum, { steps }) => sum + steps.length, faults.length);

export function hostPage({
  title,
  collector,
  relayed,
  values,
  imports = [],
}: PageHostOptions): void {
  if ('__initrace' in globalThis) return;
  const recorder = installRecorder({ values });
  const address = new URL(collector, relayed ? location.origin : undefined);
  const remote = new RemoteRun(address);
  const announcer = new Announcer({ color: false });
  // The query may hold secrets, and a file: address is a path of this machine.
  const place = location.protocol.startsWith('http') ? ` ${location.pathname}` : '';
  let wait = SHORTEST_WAIT;
  let scheduled = false;
  let sending = false;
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
    if (sending || recorder.revision === sentRevision) return;
    sending = true;
    try {
      sentRevision = recorder.revision;
      const snapshot = recorder.snapshot();
      const trace = { ...snapshot, run: { ...snapshot.run, title: title + place }, imports };
      const size = sizeOf(trace);
      wait = size === sentSize ? Math.min(wait * 2, LONGEST_WAIT) : SHORTEST_WAIT;
      sentSize = size;
      if (size === 0) return;
      const receipt: Receipt | undefined = await remote.send(trace).catch(complain);
      trace.imports = receipt?.imports ?? imports;
      for (const text of announcer.news(trace, receipt?.url)) tell(text);
    } catch (error) {
      // An unhandled rejection would reach the program's own listeners.
      tell(String(error));
    } finally {
      sending = false;
      if (recorder.revision !== sentRevision) schedule();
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

  function uncaught(error: unknown): void {
    recorder.uncaught(error);
    schedule();
  }

  recorder.onChange = schedule;
  addEventListener('error', (event) => uncaught(event.error));
  addEventListener('unhandledrejection', (event) => uncaught(event.reason));
  addEventListener('pagehide', () => void send());
}
