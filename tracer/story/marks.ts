import type { StepRef } from '../analysis/finding.ts';
import type { OccurrenceMap } from './occurrences.ts';
import type { Mark, StoryStep } from './story.ts';

/** For each construction in a story, the story step that tells each of its recorded steps. */
export type Positions = Map<number, number[]>;

export function placeMarks(
  occurrences: OccurrenceMap,
  positions: Positions,
  steps: StoryStep[],
): Mark[] {
  if (steps.length === 0) return [];
  const positionOf = (ref: StepRef | undefined): number | undefined => {
    const position = ref && positions.get(ref.construction)?.[ref.step];
    return position === undefined ? undefined : Math.max(0, Math.min(position, steps.length - 1));
  };
  const marks = new Map<string, Mark>();
  for (const [construction, recorded] of positions) {
    for (const occurrence of occurrences.get(construction) ?? []) {
      const step = positionOf(occurrence.step ?? { construction, step: recorded.length - 1 });
      if (step === undefined) continue;
      const otherStep = positionOf(occurrence.otherStep);
      const lifeline =
        steps[step]!.lifeline ?? (otherStep === undefined ? undefined : steps[otherStep]!.lifeline);
      const key = `${occurrence.index} ${step}`;
      if (!marks.has(key)) marks.set(key, { finding: occurrence.index, step, otherStep, lifeline });
    }
  }
  return [...marks.values()].sort((a, b) => a.step - b.step || a.finding - b.finding);
}
