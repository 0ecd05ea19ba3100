import type { Location } from '../../../tracer/analysis/finding.ts';
import type { StoryStep } from '../../../tracer/story/story.ts';

/** Finds a story's steps by their place in the source. */
export interface StepIndex {
  /** In the order in which the story first reaches them. */
  files: string[];
  ranAt(file: string, line: number): boolean;
  /**
   * The step of the smallest place around a position, or else one that starts on its line. Where
   * several qualify, the first; asking again from one of them goes through them in turn.
   */
  stepAt(
    file: string,
    line: number,
    column: number | undefined,
    current: number,
  ): number | undefined;
  /** The first step on the nearest line above or below that has one. */
  stepBeyond(file: string, line: number, direction: 1 | -1): number | undefined;
}

/** A place that covers several lines answers only for its first, as it is drawn. */
const endOf = (at: Location): number =>
  at.endLine === at.line ? at.endColumn : Number.MAX_SAFE_INTEGER;

export function indexSteps(steps: StoryStep[]): StepIndex {
  const byFile = new Map<string, Map<number, number[]>>();
  steps.forEach(({ at }, index) => {
    if (!at) return;
    const byLine = byFile.get(at.file) ?? new Map<number, number[]>();
    byFile.set(at.file, byLine);
    const onLine = byLine.get(at.line);
    if (onLine) onLine.push(index);
    else byLine.set(at.line, [index]);
  });

  function narrowest(candidates: number[], column: number): number[] {
    const placeOf = (step: number): Location => steps[step]!.at!;
    const widthOf = (step: number): number => endOf(placeOf(step)) - placeOf(step).column;
    const around = candidates.filter(
      (step) => placeOf(step).column <= column && column < endOf(placeOf(step)),
    );
    const least = around.reduce((width, step) => Math.min(width, widthOf(step)), Infinity);
    return around.length > 0 ? around.filter((step) => widthOf(step) === least) : candidates;
  }

  return {
    files: [...byFile.keys()],
    ranAt: (file, line) => byFile.get(file)?.has(line) ?? false,
    stepAt(file, line, column, current) {
      const onLine = byFile.get(file)?.get(line) ?? [];
      const candidates = column === undefined ? onLine : narrowest(onLine, column);
      const next = candidates.includes(current)
        ? candidates.find((step) => step > current)
        : undefined;
      return next ?? candidates[0];
    },
    stepBeyond(file, line, direction) {
      const byLine = byFile.get(file);
      const beyond = [...(byLine?.keys() ?? [])].filter((other) => (other - line) * direction > 0);
      const [nearest] = beyond.sort((a, b) => (a - b) * direction);
      return nearest === undefined ? undefined : byLine?.get(nearest)?.[0];
    },
  };
}
