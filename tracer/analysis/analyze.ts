import type { Trace } from '../trace/format.ts';
import { catalogue } from './catalogue.ts';
import type { Analysis, Finding, Occurrence } from './finding.ts';
import { appendTo, replay } from './history.ts';
import { accessorShadowed } from './kinds/accessor-shadowed.ts';
import { classBeforeInit } from './kinds/class-before-init.ts';
import { leakedThis } from './kinds/leaked-this.ts';
import { missingSuper } from './kinds/missing-super.ts';
import { readBeforeInit } from './kinds/read-before-init.ts';
import { readNeverSet } from './kinds/read-never-set.ts';
import { recursiveConstruction } from './kinds/recursive-construction.ts';
import { staleRead } from './kinds/stale-read.ts';
import { thisBeforeSuper } from './kinds/this-before-super.ts';
import { writeClobbered } from './kinds/write-clobbered.ts';
import { locationOf } from './lookup.ts';
import type { Match, Rule } from './rule.ts';
import { chainTo } from './wording.ts';

const RULES: Rule[] = [
  readBeforeInit,
  staleRead,
  readNeverSet,
  writeClobbered,
  accessorShadowed,
  thisBeforeSuper,
  missingSuper,
  classBeforeInit,
  recursiveConstruction,
  leakedThis,
];

const orderOf = ({ moment, history }: Match): number =>
  moment?.order ?? history?.order ?? Number.MAX_SAFE_INTEGER;

function occurrenceOf({ history, moment, otherStep }: Match): Occurrence[] {
  if (!history) return [];
  return [
    {
      construction: history.index,
      ...(moment && { step: moment.ref }),
      ...(otherStep && { otherStep }),
    },
  ];
}

/** Each construction counts once, and so does each fault however many constructions show it. */
function countOf(matches: Match[]): number {
  const counts = new Map<unknown, number>();
  for (const { fault, history } of matches)
    counts.set(fault ?? history, (fault ?? history!.construction).count);
  return [...counts.values()].reduce((sum, count) => sum + count, 0);
}

function toFinding(trace: Trace, matches: Match[]): Finding {
  const { kind, severity, className, field, site, history, moment, fault, explain } = matches[0]!;
  const { message, why, fix, consequence, chain, related, include } = explain();
  const test = (fault ?? history?.construction)?.test;
  return {
    kind,
    severity: severity ?? catalogue[kind].severity,
    className,
    ...(field !== undefined && { field }),
    message,
    why,
    fix,
    ...(consequence && { consequence }),
    count: countOf(matches),
    at: locationOf(trace, site),
    chain: chain ?? (history ? chainTo(moment, history) : []),
    related,
    ...(include && { include }),
    ...(test && { test }),
    occurrences: matches.flatMap(occurrenceOf),
  };
}

/** A trace's findings: one for each kind, field and place, however often it happened. */
export function analyze(trace: Trace): Analysis {
  const replayed = replay(trace);
  const matches = RULES.flatMap((rule) => [...rule(replayed)]).sort(
    (a, b) => orderOf(a) - orderOf(b),
  );
  const byPlace = new Map<string, Match[]>();
  for (const match of matches) {
    if (trace.sites[match.site]!.ignore?.some((kind) => kind === '*' || kind === match.kind))
      continue;
    const { file, line, column } = locationOf(trace, match.site);
    appendTo(byPlace, JSON.stringify([match.kind, match.field, file, line, column]), match);
  }
  const findings = [...byPlace.values()].map((group) => toFinding(trace, group));
  const rank = ({ severity }: Finding): number => (severity === 'error' ? 0 : 1);
  return { findings: findings.sort((a, b) => rank(a) - rank(b)) };
}
