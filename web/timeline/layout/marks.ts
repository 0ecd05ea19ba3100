import type { Plan } from './plan.ts';
import type { EventDot, MarkShape, Point } from './types.ts';

/** Where a step is drawn: on a lifeline if one is given, else at the foot of its span. */
export type Locate = (step: number, lifeline?: number) => Point;

export function placeMarks({ story, findings }: Plan, locate: Locate): MarkShape[] {
  return story.marks.flatMap(({ finding, step, otherStep, lifeline }) => {
    const severity = findings[finding]?.severity;
    if (!severity) return [];
    const half = (at: number): Point & { step: number; fromY?: number } => ({
      step: at,
      ...locate(at, lifeline),
      fromY: lifeline === undefined ? undefined : locate(at).y,
    });
    const hasOther = otherStep !== undefined && otherStep !== step;
    return [{ finding, severity, ...half(step), other: hasOther ? half(otherStep) : undefined }];
  });
}

export function placeEvents({ story, stepHiddenBy }: Plan, locate: Locate): EventDot[] {
  const marked = new Set(story.marks.map(({ step }) => step));
  return story.steps.flatMap(({ kind, lifeline }, step): EventDot[] => {
    if (kind === 'enter' || kind === 'exit' || lifeline !== undefined) return [];
    if (marked.has(step) || (stepHiddenBy[step] !== undefined && kind !== 'throw')) return [];
    return [
      { step, kind: kind === 'escape' || kind === 'throw' ? kind : 'other', ...locate(step) },
    ];
  });
}
