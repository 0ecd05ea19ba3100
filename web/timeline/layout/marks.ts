import { isFolded } from '../../../tracer/story/folds.ts';
import { argumentRoom } from './columns.ts';
import type { Plan } from './plan.ts';
import type { EventDot, MarkShape, ObservationDot, Point } from './types.ts';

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
    const other = hasOther ? half(otherStep) : undefined;
    return [{ finding, severity, ...half(step), other, joined: !isFolded(story, step) }];
  });
}

export function placeObservations({ story }: Plan, locate: Locate): ObservationDot[] {
  return story.observations.flatMap(({ step, lifeline, message }) =>
    isFolded(story, step) ? [] : { step, message, ...locate(step, lifeline) },
  );
}

export function placeEvents(plan: Plan, locate: Locate, zoom: number): EventDot[] {
  const { story, rowOf, rowCounts } = plan;
  const marked = new Set(story.marks.map(({ step }) => step));
  const hasRowBelow = (span = -1): boolean =>
    rowOf[span]! + 1 < (rowCounts[story.spans[span]?.lane ?? -1] ?? 0);
  return story.steps.flatMap(({ kind, lifeline, label, span }, step): EventDot[] => {
    if (kind === 'enter' || kind === 'exit' || lifeline !== undefined) return [];
    if (marked.has(step) || isFolded(story, step)) return [];
    const hasLabel = kind === 'argument' && hasRowBelow(span);
    return [
      {
        step,
        kind: kind === 'escape' || kind === 'throw' ? kind : 'other',
        label: hasLabel ? { text: label, width: argumentRoom(label) * zoom } : undefined,
        ...locate(step),
      },
    ];
  });
}
