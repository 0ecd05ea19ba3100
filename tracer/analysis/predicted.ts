/** What a match is worth when it rests on a prediction. */
import type { Construction, Trace } from '../trace/format.ts';
import type { StepRef } from './finding.ts';
import type { Level, Match } from './rule.ts';

export const isPredicted = ({ run }: Trace, { history }: Match): boolean =>
  !!(run.predicted ?? history?.construction.predicted);

/** Whether one of its two halves lies behind a branch on an unknown value. */
export function isAssumed({ constructions }: Trace, { event, otherStep }: Match): boolean {
  const isListed = (ref: StepRef | undefined): boolean =>
    !!ref && !!constructions[ref.construction]!.assumed?.includes(ref.step);
  return isListed(event?.ref) || isListed(otherStep);
}

/** An error needs a path on which nothing is unknown. */
export function levelOf(trace: Trace, match: Match): Level {
  if (!isAssumed(trace, match)) return match.level;
  return match.level === 'error' ? 'warning' : 'observation';
}

/** Drops the predictions for what a run has seen: its classes, and the places of its findings. */
export function preferRun<Each extends Match>(trace: Trace, byPlace: Each[][]): Each[][] {
  const keyOf = ({ class: index }: Construction): number | undefined =>
    trace.classes[index]!.chain.at(-1)!.site;
  const seen = new Set(
    trace.constructions
      .filter(({ predicted, kind }) => !predicted && kind === 'instance')
      .map(keyOf),
  );
  return byPlace
    .map((matches) => {
      const isFound = matches.some(
        (match) => match.level !== 'observation' && !isPredicted(trace, match),
      );
      return matches.filter(
        (match) =>
          !isPredicted(trace, match) ||
          !(isFound || (match.history && seen.has(keyOf(match.history.construction)))),
      );
    })
    .filter(({ length }) => length > 0);
}
