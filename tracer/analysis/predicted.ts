/** What a match is worth when it rests on a prediction. */
import type { Trace } from '../trace/format.ts';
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

/** Of the matches at one place, those that count. Where a run has seen the same class there, it wins. */
export function preferRun<Each extends Match>(trace: Trace, matches: Each[]): Each[] {
  const seen = matches.filter((match) => !isPredicted(trace, match));
  if (seen.some(({ level }) => level !== 'observation')) return seen;
  const classes = new Set(seen.map(({ className }) => className));
  return matches.filter((match) => !isPredicted(trace, match) || !classes.has(match.className));
}
