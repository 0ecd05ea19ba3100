import { printable } from '../../trace/printable.ts';
import { writeToStderr } from '../session/say.ts';

let files = 0;

/** Names the file on a terminal while it is instrumented. */
export function withProgress<T>(filename: string | undefined, work: () => T): T {
  const isTerminal = process.getBuiltinModule('node:tty').isatty(2) && process.env.TERM !== 'dumb';
  if (filename === undefined || !isTerminal) return work();
  const text = `initrace: instrumenting file ${++files}, ${printable(filename).slice(-40)}`;
  // The cursor goes back at once, with no wrapping, so that clearing never takes the program's output.
  writeToStderr(`\u001b7\u001b[?7l${text}\u001b[?7h\u001b8`);
  try {
    return work();
  } finally {
    writeToStderr('\u001b[K');
  }
}
