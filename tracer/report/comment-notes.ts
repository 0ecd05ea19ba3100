/** Audits the `initrace-ignore` comments of the project's own files. */
import { type Analysis, FINDING_KINDS } from '../analysis/finding.ts';
import { sitesThatRan } from '../analysis/ran.ts';
import { code } from '../story/words.ts';
import type { Trace } from '../trace/format.ts';
import { ignoreComments } from '../trace/ignore-comments.ts';
import { didYouMean } from '../trace/nearest.ts';

export function commentNotes(trace: Trace, { silenced }: Analysis): string[] {
  const comments = trace.files
    .filter(({ path }) => !/(^|\/)node_modules\//.test(path))
    .flatMap(({ path, text }) => ignoreComments(text).map((comment) => ({ path, ...comment })));
  if (comments.length === 0) return [];
  const known = FINDING_KINDS as readonly string[];
  const ran = new Set(
    sitesThatRan(trace).map(({ file, line }) => `${trace.files[file]!.path}:${line}`),
  );
  const notes = comments.flatMap(({ path, line, target, kinds }) => {
    const start = `The \`initrace-ignore\` at ${path}:${line}`;
    const unknown = kinds.filter((kind) => kind !== '*' && !known.includes(kind));
    if (unknown.length > 0)
      return unknown.map(
        (kind) => `${start} names the unknown kind ${code(kind)}. ${didYouMean(kind, known)}`,
      );
    const isUsed = silenced.some(
      ({ by, kind, at }) =>
        by === 'comment' &&
        at.file === path &&
        at.line === target &&
        (kinds.includes('*') || kinds.includes(kind)),
    );
    return !isUsed && ran.has(`${path}:${target}`)
      ? `${start} silenced nothing, although its code ran.`
      : [];
  });
  return [...new Set(notes)];
}
