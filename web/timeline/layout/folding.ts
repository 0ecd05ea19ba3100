import type { Span, Story } from '../../../tracer/analysis/story/story.ts';

export interface Folding {
  /** For each span, the folded span that hides it. */
  spanHiddenBy: (number | undefined)[];
  /** For each step, the folded span that hides it. */
  stepHiddenBy: (number | undefined)[];
  /** For each span, how many steps it hides. */
  hiddenSteps: number[];
}

/** Folding a span of a step or two would save nothing. */
export function isFoldable(span: Span): boolean {
  if (span.kind === 'super' || span.parent === undefined) return false;
  return span.end - span.start > (span.startsFolded || span.kind === 'construction' ? 0 : 7);
}

/** Besides the story's own choice: an untraced base that only stores a long list of fields. */
export function initialFolds({ spans }: Story): Set<number> {
  const startsFolded = (span: Span, index: number): boolean =>
    span.startsFolded || (span.kind === 'untraced' && spans[index + 1]?.parent !== index);
  return new Set(spans.flatMap((span, index) => (startsFolded(span, index) ? [index] : [])));
}

export function fold(story: Story, folded: ReadonlySet<number>): Folding {
  const { spans, steps } = story;
  const isFolded = spans.map((span, index) => folded.has(index) && isFoldable(span));
  const spanHiddenBy: Folding['spanHiddenBy'] = [];
  for (const { parent, kind } of spans) {
    if (parent === undefined) {
      spanHiddenBy.push(undefined);
      continue;
    }
    // A folded constructor still shows its super call, so that every class keeps its bar.
    const showsThrough = kind === 'super' && spans[parent]?.kind !== 'construction';
    const hides = isFolded[parent] && !showsThrough;
    spanHiddenBy.push(spanHiddenBy[parent] ?? (hides ? parent : undefined));
  }

  const hiddenSteps = spans.map(() => 0);
  const stepHiddenBy = steps.map(({ span, kind }, step) => {
    if (span === undefined) return undefined;
    const isEdge = spans[span]?.start === step || kind === 'throw';
    const hider = spanHiddenBy[span] ?? (isFolded[span] && !isEdge ? span : undefined);
    if (hider !== undefined) hiddenSteps[hider] = (hiddenSteps[hider] ?? 0) + 1;
    return hider;
  });
  return { spanHiddenBy, stepHiddenBy, hiddenSteps };
}

/** The folds without those that hide the step. */
export function unfoldTo(story: Story, folded: ReadonlySet<number>, step: number): Set<number> {
  const rest = new Set(folded);
  for (;;) {
    const hider = fold(story, rest).stepHiddenBy[step];
    if (hider === undefined) return rest;
    rest.delete(hider);
  }
}
