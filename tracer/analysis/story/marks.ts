import type { StepRef } from '../finding.ts';
import type { OccurrenceIndex } from './occurrences.ts';
import type { Mark, StoryStep } from './story.ts';

/** For each construction in a story, the story step that tells each of its recorded steps. */
export type Positions = Map<number, number[]>;

export function placeMarks(
  index: OccurrenceIndex,
  positions: Positions,
  steps: StoryStep[],
): Mark[] {
  if (steps.length === 0) return [];
  const positionOf = (ref: StepRef | undefined): number | undefined => {
    const position = ref && positions.get(ref.construction)?.[ref.step];
    return position === undefined ? undefined : Math.max(0, Math.min(position, steps.length - 1));
  };
  const marks = new Map<string, Mark>();
  for (const [construction, told] of positions) {
    for (const sighting of index.sightings.get(construction) ?? []) {
      const step = positionOf(sighting.step ?? { construction, step: told.length - 1 });
      if (step === undefined) continue;
      const otherStep = positionOf(sighting.otherStep);
      const lifeline =
        steps[step]!.lifeline ?? (otherStep === undefined ? undefined : steps[otherStep]!.lifeline);
      const key = `${sighting.finding} ${step}`;
      if (!marks.has(key)) marks.set(key, { finding: sighting.finding, step, otherStep, lifeline });
    }
  }
  return [...marks.values()].sort((a, b) => a.step - b.step || a.finding - b.finding);
}
