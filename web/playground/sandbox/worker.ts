/** Runs one program under the recorder, and reports to the page. */
import { installRecorder } from '../../../tracer/runtime/index.ts';
import type { CompiledModule } from '../compiler/compilation.ts';
import { inspect } from './inspect.ts';
import { MAX_LINE_LENGTH, MAX_LINES } from './limits.ts';
import { evaluate, placesIn } from './linker.ts';
import type { PrintedLine, Report } from './protocol.ts';
import { watchTimers } from './timers.ts';

const CHECKPOINT_INTERVAL_MS = 200;

// The program may replace these.
const { stringify } = JSON;
const { now } = Date;

function captureConsole(send: (report: Report) => void): void {
  let lines = 0;
  const printer =
    (level: PrintedLine['level']) =>
    (...values: unknown[]): void => {
      // One line too many tells the page that the output was cut.
      if (lines++ > MAX_LINES) return;
      const text = values.map((value) => inspect(value)).join(' ');
      send({ type: 'print', level, text: text.slice(0, MAX_LINE_LENGTH) });
    };
  const log = printer('log');
  Object.assign(console, {
    log,
    info: log,
    debug: log,
    dir: log,
    table: log,
    warn: printer('warn'),
    error: printer('error'),
  });
}

async function run(modules: CompiledModule[], port: MessagePort): Promise<void> {
  const send: (report: Report) => void = port.postMessage.bind(port);
  const recorder = installRecorder();
  let sentRevision: number | undefined;
  let nextCheckpoint = now() + CHECKPOINT_INTERVAL_MS;

  const sendTrace = (): void => {
    if (recorder.revision === sentRevision) return;
    send({ type: 'trace', json: stringify(recorder.snapshot()) });
    sentRevision = recorder.revision;
  };
  // The page may stop the program at any moment, and then shows the last trace that it got.
  const checkpoint = (): void => {
    if (now() < nextCheckpoint) return;
    sendTrace();
    send({ type: 'busy', stack: placesIn(new Error().stack ?? '') });
    nextCheckpoint = now() + CHECKPOINT_INTERVAL_MS;
  };
  const fail = (error: unknown): void => {
    recorder.uncaught(error);
    sendTrace();
    const stack = error instanceof Error ? placesIn(String(error.stack)) : [];
    send({ type: 'threw', text: inspect(error), stack });
  };

  // The recorder's own frames would otherwise crowd the program's out of a stack.
  Error.stackTraceLimit = 50;
  recorder.onCheckpoint = recorder.onChange = checkpoint;
  setInterval(checkpoint, CHECKPOINT_INTERVAL_MS);
  self.onerror = (_message, _file, _line, _column, error) => (fail(error), true);
  self.onunhandledrejection = (event) => (fail(event.reason), event.preventDefault());
  captureConsole(send);
  const timersDone = watchTimers();

  send({ type: 'started' });
  try {
    await evaluate(modules, checkpoint);
    await timersDone();
    sendTrace();
    send({ type: 'ended' });
  } catch (error) {
    fail(error);
  }
}

addEventListener('message', ({ data, ports }) => void run(data, ports[0]!), { once: true });
