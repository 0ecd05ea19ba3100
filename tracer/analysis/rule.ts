/** What a kind of finding is made of. */
import type { Finding, Labels, Occurrence, Severity } from './finding.ts';
import type { History, Read, Replay, StepEvent } from './history.ts';
import { worded, type Advice } from './remedy.ts';

export type Level = Severity | 'observation';

/** One of the things that a rule tells apart. */
export interface CaseInfo {
  name: string;
  /** `ordinary` code is not even an observation. */
  level: Level | 'ordinary';
  /** One sentence for the reference page. */
  when: string;
  /** The program that the case is for. The tests run it. `// file: NAME` starts a file. */
  program: string;
}

export interface Case<Subject> extends CaseInfo {
  applies(subject: Subject): boolean;
}

/** The first case that applies, unless it is ordinary code. */
export function judge<Subject>(
  cases: Case<Subject>[],
  subject: Subject,
): { case: string; level: Level } | undefined {
  const found = cases.find(({ applies }) => applies(subject));
  return found && found.level !== 'ordinary' ? { case: found.name, level: found.level } : undefined;
}

export type { Advice };

/** Joins the ways that fit, best first. */
export function advise(
  ...options: (Advice | string | false | undefined)[]
): ReturnType<typeof worded> {
  return worded(
    options.flatMap((option) => (typeof option === 'string' ? [{ text: option }] : option || [])),
  );
}

export type Explanation = Pick<Finding, 'message' | 'why' | 'fix' | 'remedies' | 'related'> & {
  [
    Key in
      'advice' | 'consequence' | 'include' | 'chain' | 'subject' | 'cycle' | 'fault' | 'lateUse'
  ]?: Finding[Key] | undefined;
} & {
  labels: Labels;
  /** The name of the exception that follows. */
  throws?: string | undefined;
};

/** One time that a rule matched. Those at the same place become one finding. */
export interface Match {
  case: string;
  level: Level;
  /** The site that it points at. */
  site: number;
  field?: string | undefined;
  className: string;
  /** Left out if it happened outside any construction. */
  history?: History | undefined;
  event?: StepEvent | undefined;
  otherStep?: Occurrence['otherStep'];
  /** The record behind it, if that keeps a count of its own. */
  record?: { count: number; test?: string };
  /** Called for the first match of a finding only. */
  explain(): Explanation;
}

export type Rule = (replay: Replay) => Iterable<Match>;

export interface CatalogueEntry {
  title: string;
  /** The severity of the example. A finding's own depends on what the order did. */
  severity: Severity;
  meaning: string;
  pointsAt: string;
  /** A whole program that has this finding and no other. */
  example: string;
  fixes: string[];
}

/** All that there is to a kind of finding. */
export interface Kind {
  entry: CatalogueEntry;
  /** In the order in which the rule tries them. */
  cases: CaseInfo[];
  rule: Rule;
}

/** The part of a match that points at a read. */
export const atRead = (
  read: Read,
  history: History,
): Pick<Match, 'site' | 'field' | 'className' | 'history' | 'event'> => ({
  site: read.step.site,
  field: read.step.member,
  className: history.className,
  history,
  event: read,
});

/** A rule that looks at one object at a time. */
export function forEachObject(rule: (history: History) => Iterable<Match>): Rule {
  return function* ({ histories }) {
    for (const history of histories) yield* rule(history);
  };
}
