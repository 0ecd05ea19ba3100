import { printable } from '../../trace/printable.ts';
import { sleep, writeSync } from '../project/files.ts';

/** Writes at once, also in a worker or while the process exits, and past any mock of the stream. */
export function writeToStderr(text: string): void {
  let bytes = Buffer.from(text);
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(writeSync(2, bytes));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
      sleep(5);
    }
  }
}

export function say(message: string): void {
  writeToStderr(`initrace: ${printable(message)}\n`);
}
