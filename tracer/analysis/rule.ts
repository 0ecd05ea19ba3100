import type { Fault } from '../trace/format.ts';
import type { Finding, FindingKind, Occurrence } from './finding.ts';
import type { History, Moment, Replay } from './history.ts';

export type Explanation = Pick<Finding, 'message' | 'why' | 'fix' | 'related'> & {
  [Key in 'consequence' | 'include' | 'chain']?: Finding[Key] | undefined;
};

/** One time that a rule matched. Those at the same place become one finding. */
export interface Match {
  kind: FindingKind;
  /** The site that it points at. */
  site: number;
  field?: string | undefined;
  className: string;
  severity?: Finding['severity'];
  /** Left out if it happened outside any construction. */
  history?: History | undefined;
  moment?: Moment | undefined;
  otherStep?: Occurrence['otherStep'];
  /** The fault behind it, which keeps its own count. */
  fault?: Fault;
  /** Called for the first match of a finding only. */
  explain(): Explanation;
}

export type Rule = (replay: Replay) => Iterable<Match>;

/** A rule that looks at one object at a time. */
export function forEachObject(rule: (history: History) => Iterable<Match>): Rule {
  return function* ({ histories }) {
    for (const history of histories) yield* rule(history);
  };
}
