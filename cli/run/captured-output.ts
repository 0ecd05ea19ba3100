import type { Output } from '../../tracer/analysis/compare/output.ts';
import type { LaunchOptions } from './launch.ts';

/** Beyond this, a stream is passed on but not kept. */
const MOST_BYTES = 32 * 2 ** 20;

/** Passes a program's output on, and keeps it for comparing. It is never stored in a trace. */
export function captureOutput(): { output: LaunchOptions['output'] & {}; read(): Output } {
  const streams = {
    stdout: { chunks: [] as Buffer[], size: 0 },
    stderr: { chunks: [] as Buffer[], size: 0 },
  };
  const textOf = (name: keyof Output): string =>
    Buffer.concat(streams[name].chunks).subarray(0, MOST_BYTES).toString();
  return {
    output(chunk, name) {
      process[name].write(chunk);
      const stream = streams[name];
      if (stream.size < MOST_BYTES) stream.chunks.push(chunk);
      stream.size += chunk.length;
    },
    read: () => ({ stdout: textOf('stdout'), stderr: textOf('stderr') }),
  };
}
