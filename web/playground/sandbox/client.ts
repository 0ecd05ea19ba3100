import { safeParse } from 'valibot';
import { el } from '../../app/dom.ts';
import { SANDBOX_URL } from '../assets.ts';
import type { CompiledModule } from '../compiler/compilation.ts';
import type { Place } from '../program.ts';
import { MAX_LINES, TIME_LIMIT_SECONDS } from './limits.ts';
import { reportSchema, type PrintedLine } from './protocol.ts';

const START_LIMIT_SECONDS = 30;

export interface Execution {
  ending: 'ended' | 'threw' | 'stopped';
  /** What was thrown. */
  error?: string;
  /** Where it threw, or where it last was before it was stopped; in compiled code. */
  stack: Place[];
  printed: PrintedLine[];
  /** The program printed more than is kept. */
  cut: boolean;
  /** The last trace that it handed in, as JSON that nobody has checked. */
  trace?: string;
}

export interface Sandbox {
  /** Runs a program, and ends the one before. */
  run(modules: CompiledModule[], signal: AbortSignal): Promise<Execution>;
}

function supervise(port: MessagePort, stop: () => void, signal: AbortSignal): Promise<Execution> {
  return new Promise((resolve, reject) => {
    const execution: Execution = { ending: 'stopped', stack: [], printed: [], cut: false };
    let started = false;
    let timer = setTimeout(() => {
      close();
      reject(
        new Error('The sandbox did not start. Reload the page, and check that the server runs.'),
      );
    }, START_LIMIT_SECONDS * 1000);

    function close(): void {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
      port.close();
      stop();
    }
    function abort(): void {
      close();
      reject(signal.reason);
    }
    function finish(result: Partial<Execution>): void {
      close();
      resolve({ ...execution, ...result });
    }

    signal.addEventListener('abort', abort);
    port.onmessage = ({ data }) => {
      const { success, output: report } = safeParse(reportSchema, data);
      if (!success) return;
      switch (report.type) {
        case 'started':
          if (started) return;
          started = true;
          clearTimeout(timer);
          timer = setTimeout(() => finish({ ending: 'stopped' }), TIME_LIMIT_SECONDS * 1000);
          return;
        case 'print':
          if (execution.printed.length < MAX_LINES) execution.printed.push(report);
          else execution.cut = true;
          return;
        case 'trace':
          execution.trace = report.json;
          return;
        case 'busy':
          execution.stack = report.stack;
          return;
        case 'threw':
          return finish({ ending: 'threw', error: report.text, stack: report.stack });
        case 'ended':
          return finish({ ending: 'ended', stack: [] });
      }
    };
  });
}

/** The frame goes into `host` on first use, and ends, with its worker, when `host` is removed. */
export function createSandbox(host: HTMLElement): Sandbox {
  let loaded: Promise<HTMLIFrameElement> | undefined;
  const load = (): Promise<HTMLIFrameElement> =>
    new Promise((resolve) => {
      // Without allow-same-origin, the frame and its worker have an opaque origin.
      const frame = el('iframe', {
        sandbox: 'allow-scripts',
        src: SANDBOX_URL,
        title: 'Sandbox',
        hidden: true,
        onload: () => resolve(frame),
      });
      host.append(frame);
    });

  return {
    async run(modules, signal) {
      const frame = await (loaded ??= load());
      signal.throwIfAborted();
      const { port1, port2 } = new MessageChannel();
      // An opaque origin has no name to address.
      frame.contentWindow?.postMessage(modules, '*', [port2]);
      return supervise(port1, () => frame.contentWindow?.postMessage(null, '*'), signal);
    },
  };
}
