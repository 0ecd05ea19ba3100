import { appendTo } from '../trace/lists.ts';
import type { Trace } from '../trace/format.ts';
import { kinds } from './catalogue.ts';
import { coverageOf } from './coverage.ts';
import type {
  Analysis,
  Call,
  Finding,
  FindingKind,
  Location,
  Observation,
  Occurrence,
} from './finding.ts';
import { replay } from './history.ts';
import { locationOf } from './lookup.ts';
import type { Level, Match } from './rule.ts';
import { chainTo, code } from './wording.ts';

type KindMatch = Match & { kind: FindingKind };

const LEVELS: Level[] = ['error', 'warning', 'observation'];

const orderOf = ({ event, history }: Match): number =>
  event?.order ?? history?.order ?? Number.MAX_SAFE_INTEGER;

function occurrenceOf({ history, event, otherStep }: Match): Occurrence[] {
  if (!history) return [];
  return [
    {
      construction: history.index,
      ...(event && { step: event.ref }),
      ...(otherStep && { otherStep }),
    },
  ];
}

/** Each construction counts once, and so does each record however many constructions show it. */
function countOf(matches: Match[]): number {
  const counts = new Map<unknown, number>();
  for (const { record, history } of matches)
    counts.set(record ?? history, (record ?? history!.construction).count);
  return [...counts.values()].reduce((sum, count) => sum + count, 0);
}

/**
 * Svelte makes `items = $state([])` a getter that no source map places, and a trace has such code
 * under its source's name plus `.js`. The user knows the `this.items` that called it.
 */
function placeInSource(trace: Trace, at: Location, calls: Call[]): Location {
  const isGenerated = ({ file }: Location): boolean =>
    trace.files.some(({ path }) => `${path}.js` === file);
  const caller = calls.at(-1)?.at;
  return isGenerated(at) && caller && !isGenerated(caller) ? caller : at;
}

function describe(trace: Trace, matches: KindMatch[]): Observation {
  const first = matches[0]!;
  const { kind, className, field, site, history, event, record } = first;
  const {
    message,
    why,
    fix,
    remedies,
    consequence,
    throws,
    chain,
    related,
    include,
    labels,
    subject,
    cycle,
    fault,
    lateUse,
  } = first.explain();
  const test = (record ?? history?.construction)?.test;
  const calls = chain ?? (history ? chainTo(event, history) : []);
  return {
    kind,
    case: first.case,
    className,
    ...(field !== undefined && { field }),
    ...(subject !== undefined && { subject }),
    ...(cycle && { cycle }),
    ...(fault !== undefined && { fault }),
    ...(lateUse !== undefined && { lateUse }),
    message,
    why,
    fix,
    remedies,
    labels: { ...(throws && { thrown: `Throws ${code(throws)}` }), ...labels },
    ...(consequence && { consequence }),
    count: countOf(matches),
    at: placeInSource(trace, locationOf(trace, site), calls),
    chain: calls,
    related,
    ...(include && { include }),
    ...(test && { test }),
    occurrences: matches.flatMap(occurrenceOf),
  };
}

/** The matches of each kind, field and place, in the order in which they happened. */
function matchesByPlace(trace: Trace): KindMatch[][] {
  const replayed = replay(trace);
  const matches = (Object.keys(kinds) as FindingKind[]).flatMap((kind) =>
    [...kinds[kind].rule(replayed)].map((match) => ({
      ...match,
      kind,
    })),
  );
  const byPlace = new Map<string, KindMatch[]>();
  for (const match of matches.sort((a, b) => orderOf(a) - orderOf(b))) {
    if (trace.sites[match.site]!.ignore?.some((kind) => kind === '*' || kind === match.kind))
      continue;
    const { file, line, column } = locationOf(trace, match.site);
    appendTo(byPlace, JSON.stringify([match.kind, match.field, file, line, column]), match);
  }
  return [...byPlace.values()];
}

/** A trace's findings: one for each kind, field and place, at the worst level that it reached. */
export function analyze(trace: Trace): Analysis {
  const findings: Finding[] = [];
  const observations: Observation[] = [];
  for (const matches of matchesByPlace(trace)) {
    const level = LEVELS.find((level) => matches.some((match) => match.level === level))!;
    const { kind, ...rest } = describe(
      trace,
      matches.filter((match) => match.level === level),
    );
    if (level === 'observation') {
      const { when } = kinds[kind].cases.find(({ name }) => name === rest.case)!;
      observations.push({ kind, ...rest, consequence: when, remedies: [] });
    } else findings.push({ kind, severity: level, ...rest });
  }
  findings.sort((a, b) => LEVELS.indexOf(a.severity) - LEVELS.indexOf(b.severity));
  return { findings, observations, coverage: coverageOf(trace) };
}
