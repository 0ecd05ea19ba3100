import type { Location } from '../finding.ts';
import type { Story } from './story.ts';

const LIBRARY_PATH = /(^|\/)node_modules\/|^\.\.\//;

/** Whether a place lies under node_modules or outside the working folder. */
export const isLibrary = (at: Pick<Location, 'file'> | undefined): boolean =>
  at !== undefined && LIBRARY_PATH.test(at.file);

/** Sets `startsFolded`. The chain's constructors always show, and so do marks and users' hooks. */
export function foldSpans({ spans, steps, marks, lanes }: Story): void {
  const marked = new Uint8Array(spans.length);
  const essential = new Uint8Array(spans.length);
  for (const { step, otherStep } of marks) {
    for (const position of [step, otherStep]) {
      const span = position === undefined ? undefined : steps[position]?.span;
      if (span !== undefined) marked[span] = 1;
    }
  }
  // Someone who looks at a library's own class has asked for its internals.
  const aboutLibrary = isLibrary(lanes.findLast((lane) => lane.kind !== 'outside')?.at);
  for (let index = spans.length - 1; index >= 0; index--) {
    const span = spans[index]!;
    const inChain = lanes[span.lane]?.kind !== 'outside';
    const library = isLibrary(span.at);
    if (inChain && (span.kind === 'constructor' || !library)) essential[index] = 1;
    const internal =
      library && !essential[index] && span.kind !== 'super' && !(aboutLibrary && inChain);
    const foldable = span.kind === 'construction' || internal;
    span.startsFolded = foldable && !marked[index] && span.end > span.start;
    if (span.parent === undefined) continue;
    marked[span.parent]! |= marked[index]!;
    essential[span.parent]! |= essential[index]!;
  }
}
