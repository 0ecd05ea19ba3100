import type { SourceFile, Trace } from '../../trace/format.ts';

const { stringify } = JSON;
const encoded = new WeakMap<SourceFile, Buffer>();
const COMMA = Buffer.from(',');

function bytesOf(file: SourceFile): Buffer {
  if (!encoded.has(file)) encoded.set(file, Buffer.from(stringify(file)));
  return encoded.get(file)!;
}

/**
 * The trace as JSON. Source text is most of a trace, and a run saves many times, so each file is
 * encoded once. Apart, one `é` does not make all the megabytes a string of two-byte characters either.
 */
export function traceBytes({ version, run, files, ...rest }: Trace): Buffer {
  return Buffer.concat([
    Buffer.from(stringify({ version, run, files: [] }).slice(0, -']}'.length)),
    ...files.flatMap((file, index) => (index > 0 ? [COMMA, bytesOf(file)] : [bytesOf(file)])),
    Buffer.from(`],${stringify(rest).slice('{'.length)}`),
  ]);
}
