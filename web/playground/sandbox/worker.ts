/** Runs one program under the recorder, and reports to the page. */
import { installRecorder } from '../../../tracer/runtime/index.ts';
import type { CompiledModule } from '../compiler/compilation.ts';
import { captureConsole } from './console.ts';
import { inspect } from './inspect.ts';
import { evaluate, placesIn } from './linker.ts';
import type { Report } from './protocol.ts';
import { watchTimers } from './timers.ts';

const CHECKPOINT_INTERVAL_MS = 200;

// The program may replace these.
const { stringify } = JSON;
const { now } = Date;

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
