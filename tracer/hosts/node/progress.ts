import { createRequire } from 'node:module';
import { printable } from '../../trace/printable.ts';
import { writeToStderr } from '../session/say.ts';

const QUIET_MILLISECONDS = 700;
const LARGE_FILE = 200_000;

let files = 0;
let spent = 0;

function isTerminal(): boolean {
  const tty = createRequire(import.meta.url)('node:tty') as typeof import('node:tty');
  return tty.isatty(2) && process.env.TERM !== 'dumb';
}

/** Names the file on a terminal once work has taken a while, and clears the line before the program goes on. */
export function withProgress<T>(filename: string, size: number, work: () => T): T {
  files++;
  const shown = (spent > QUIET_MILLISECONDS || size > LARGE_FILE) && isTerminal();
  // Saves and restores the cursor, since the program may have left a line unfinished.
  if (shown) {
    const name = printable(filename).slice(-40);
    writeToStderr(`\u001b7initrace: instrumenting file ${files}, ${name}`);
  }
  const start = process.uptime();
  try {
    return work();
  } finally {
    spent += (process.uptime() - start) * 1000;
    if (shown) writeToStderr('\u001b8\u001b[J');
  }
}
