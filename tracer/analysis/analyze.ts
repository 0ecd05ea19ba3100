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
  Silenced,
} from './finding.ts';
import { replay } from './history.ts';
import { identify, scopeOf } from './identity.ts';
import { locationOf } from './lookup.ts';
import { isAssumed, isPredicted, levelOf, preferRun } from './predicted.ts';
import type { Level, Match } from './rule.ts';
import { linkSameCauses } from './same-cause.ts';
import { spansAround } from './spans.ts';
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
    advice = [{ text: fix }],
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
  const callers = (trace.lateUses?.[lateUse ?? -1] ?? trace.faults[fault ?? -1])?.calls ?? [];
  const running = [
    ...spansAround(event ?? {}).map((span) => span.site),
    ...callers.map((caller) => trace.sites[caller.site]!),
  ];
  return {
    id: '',
    kind,
    case: first.case,
    className,
    ...(field !== undefined && { field }),
    scope: scopeOf(trace, trace.sites[site]!, running),
    ...(subject !== undefined && { subject }),
    ...(cycle && { cycle }),
    ...(fault !== undefined && { fault }),
    ...(lateUse !== undefined && { lateUse }),
    message,
    why,
    fix,
    advice,
    remedies,
    labels: { ...(throws && { thrown: `Throws ${code(throws)}` }), ...labels },
    ...(consequence && { consequence }),
    count: countOf(matches),
    at: placeInSource(trace, locationOf(trace, site), calls),
    chain: calls,
    related,
    ...(include && { include }),
    ...(test && { test }),
    ...(isPredicted(trace, first) && {
      predicted: isAssumed(trace, first) ? 'possible' : 'certain',
    }),
    occurrences: matches.flatMap(occurrenceOf),
  };
}

/** The matches of each kind, field and place, in the order in which they happened. */
function matchesByPlace(trace: Trace): KindMatch[][] {
  const replayed = replay(trace);
  const matches = (Object.keys(kinds) as FindingKind[]).flatMap((kind) =>
    [...kinds[kind].rule(replayed)].map((match) => ({
      ...match,
      level: levelOf(trace, match),
      kind,
    })),
  );
  const byPlace = new Map<string, KindMatch[]>();
  for (const match of matches.sort((a, b) => orderOf(a) - orderOf(b))) {
    const { file, line, column } = locationOf(trace, match.site);
    // Traces from two folders outside a repository can both have a `src/index.js`.
    const owner = trace.sites[trace.sites[match.site]!.owner ?? -1]?.name;
    appendTo(byPlace, JSON.stringify([match.kind, match.field, file, line, column, owner]), match);
  }
  return preferRun(trace, [...byPlace.values()]);
}

/** A trace's findings: one for each kind, field and place, at the worst level that it reached. */
export function analyze(trace: Trace): Analysis {
  const all: (Finding | Silenced)[] = [];
  const observations: Observation[] = [];
  for (const matches of matchesByPlace(trace)) {
    const level = LEVELS.find((level) => matches.some((match) => match.level === level))!;
    const { id, kind, ...rest } = describe(
      trace,
      matches.filter((match) => match.level === level),
    );
    const setting = trace.run.kinds?.[kind];
    const ignored = trace.sites[matches[0]!.site]!.ignore ?? [];
    const isIgnored = ignored.includes('*') || ignored.includes(kind);
    const by = isIgnored ? 'comment' : setting === 'off' ? 'settings' : undefined;
    if (level !== 'observation') {
      const severity = setting === undefined || setting === 'off' ? level : setting;
      all.push({ id, kind, severity, ...rest, ...(by && { by }) });
    } else if (!by) {
      const { when } = kinds[kind].cases.find(({ name }) => name === rest.case)!;
      observations.push({ id, kind, ...rest, consequence: when, remedies: [] });
    }
  }
  identify(trace, all);
  identify(trace, observations, 'o');
  const findings = all
    .filter((finding) => !('by' in finding))
    .sort((a, b) => LEVELS.indexOf(a.severity) - LEVELS.indexOf(b.severity));
  linkSameCauses(trace, findings);
  const silenced = all.filter((finding) => 'by' in finding);
  return { findings, observations, silenced, coverage: coverageOf(trace) };
}
