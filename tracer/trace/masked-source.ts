import type { SourceFile, Trace } from './format.ts';

/** Stands for each character of a secret in a file's text, so that lines and columns stay. */
export const SOURCE_MASK = '•';

/** Line breaks and backslashes stay, so that a string that goes on in the next line still parses. */
export function blankOut(secret: string): string {
  let blank = '';
  for (let at = 0; at < secret.length; at++) {
    const sign = secret[at];
    const stays =
      sign === '\n' || sign === '\r' || sign === '\u2028' || sign === '\u2029' || sign === '\\';
    blank += stays ? sign : SOURCE_MASK;
  }
  return blank;
}

/** The text with the masks of both, if the two differ in nothing else. */
export function commonSource(a: string, b: string): string | undefined {
  if (a === b) return a;
  if (a.length !== b.length) return undefined;
  let common = '';
  let copied = 0;
  for (let at = 0; at < a.length; at++) {
    if (a[at] === b[at] || a[at] === SOURCE_MASK) continue;
    if (b[at] !== SOURCE_MASK) return undefined;
    common += a.slice(copied, at) + SOURCE_MASK;
    copied = at + 1;
  }
  return common + a.slice(copied);
}

/** One process may have learned of a secret in a file, and another not. They still ran the same file. */
export function withSharedMasks(traces: Trace[]): Trace[] {
  const masked = traces.flatMap(({ files }) =>
    files.filter(({ text }) => text.includes(SOURCE_MASK)),
  );
  if (masked.length === 0 || traces.length === 1) return traces;
  const versions = new Map<string, Set<string>>();
  for (const { path, text } of masked)
    versions.set(path, (versions.get(path) ?? new Set<string>()).add(text));
  const share = (file: SourceFile): SourceFile => {
    let { text } = file;
    for (const other of versions.get(file.path) ?? []) text = commonSource(text, other) ?? text;
    return { ...file, text };
  };
  return traces.map((trace) => ({ ...trace, files: trace.files.map(share) }));
}
