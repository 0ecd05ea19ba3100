import { isAboutLibrary, isLibrary } from './library.ts';
import type { Story } from './story.ts';

/** Sets `startsFolded`. The chain's constructors always show, and so do marks and users' hooks. */
export function markInternals(story: Story): void {
  const { spans, steps, marks, lanes } = story;
  const marked = new Uint8Array(spans.length);
  const essential = new Uint8Array(spans.length);
  for (const { step, otherStep } of marks) {
    for (const position of [step, otherStep]) {
      const span = position === undefined ? undefined : steps[position]?.span;
      if (span !== undefined) marked[span] = 1;
    }
  }
  const aboutLibrary = isAboutLibrary(story);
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
