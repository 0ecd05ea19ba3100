/** What would change if a project moved to define semantics, as one finding for each cause. */
import type { Trace } from '../../trace/format.ts';
import { analyze } from '../analyze.ts';
import { compareTraces } from '../compare/compare.ts';
import { groupBy } from '../compare/pair-up.ts';
import type { Analysis, Finding, FindingKind, Severity } from '../finding.ts';
import { identify, scopeOf } from '../identity.ts';
import { locationOf, userClassName } from '../lookup.ts';
import { advise } from '../rule.ts';
import { code, codeList } from '../wording.ts';
import { sightingsIn, type CauseType, type Sighting } from './causes.ts';

/** Whether a file is compiled with assign semantics today. */
type IsAssigned = (path: string) => boolean;

interface Names {
  field: string;
  other: string;
  value: string;
}

interface Wording {
  kind: FindingKind;
  severity: Severity;
  message(names: Names): string;
  why: string;
  underline: string;
  other?: string;
  advice: string;
}

const STILL_RUNS =
  'A field without an initializer does nothing under assign semantics. Under define semantics it sets `undefined`.';
const DECLARE = 'mark it `declare`, or remove it';

/** Gravest first. */
const WORDINGS: Record<CauseType, Wording> = {
  accessor: {
    kind: 'accessor-shadowed',
    severity: 'error',
    message: ({ field }) => `Under define semantics, ${field} hides the accessor of that name.`,
    why: 'Under assign semantics a field goes through the accessor. Under define semantics it becomes a property of the object, in front of it.',
    underline: 'hides the accessor',
    advice: 'keep the declaration from running, and assign any value in the constructor',
  },
  wipe: {
    kind: 'write-clobbered',
    severity: 'error',
    message: ({ field, value }) => `Under define semantics, ${field} wipes ${value}.`,
    why: STILL_RUNS,
    underline: 'sets undefined',
    other: 'The value is stored here',
    advice: DECLARE,
  },
  parameter: {
    kind: 'read-before-init',
    severity: 'error',
    message: ({ field, other }) =>
      `Under define semantics, the initializer of ${field} runs before ${other} is assigned.`,
    why: 'Parameter properties come before fields under assign semantics, and after them under define semantics.',
    underline: 'runs first',
    other: 'It is assigned only here',
    advice: "assign it at the start of the constructor's body",
  },
  redeclared: {
    kind: 'write-clobbered',
    severity: 'warning',
    message: ({ field }) =>
      `Under define semantics, ${field} wipes whatever a base has stored under that name.`,
    why: `${STILL_RUNS} The base had stored nothing on this path.`,
    underline: 'sets undefined',
    other: 'The base has it here',
    advice: DECLARE,
  },
  key: {
    kind: 'write-clobbered',
    severity: 'warning',
    message: ({ field }) =>
      `Under define semantics, ${field} is a key of the object before it has a value, and code looks at the keys.`,
    why: STILL_RUNS,
    underline: 'adds a key',
    advice: DECLARE,
  },
  other: {
    kind: 'stale-read',
    severity: 'warning',
    message: ({ field }) => `${field} has another value here under define semantics.`,
    why: 'No field of the project explains it. It may come from a package.',
    underline: 'differs',
    advice: 'compare the two orders with `initrace run --fields both --open`',
  },
};

const GRAVITY = Object.keys(WORDINGS);
const MOST_NAMED = 5;

function describeAffected(names: string[]): string {
  if (names.length <= MOST_NAMED) return `This affects ${codeList(names)}.`;
  return `This affects ${names.length} classes, among them ${codeList(names.slice(0, MOST_NAMED - 2))}.`;
}

/** The sightings are those of one field. */
function findingOf(trace: Trace, sightings: Sighting[], isAssigned: IsAssigned): Finding {
  const sorted = sightings.toSorted((a, b) => GRAVITY.indexOf(a.type) - GRAVITY.indexOf(b.type));
  const { type, site: index, otherSite, value } = sorted[0]!;
  const { kind, severity, message, why, underline, other, advice } = WORDINGS[type];
  const site = trace.sites[index]!;
  const at = locationOf(trace, index);
  const objects = groupBy(sorted, ({ construction }) => `${construction}`);
  const firsts = [...objects.values()].map(([first]) => first!);
  const made = firsts.map(({ construction }) => trace.constructions[construction]!);
  const classNames = [...new Set(made.map((each) => userClassName(trace, each.class)))];
  const isAssumed = ({ step }: Sighting): unknown =>
    step && trace.constructions[step.construction]!.assumed?.includes(step.step);
  const className = trace.sites[site.owner ?? -1]?.name ?? classNames[0]!;
  const names = {
    field: code(`${className}.${site.name}`),
    other: code(trace.sites[otherSite ?? -1]?.name ?? ''),
    value: value === undefined || trace.run.predicted ? 'the value that it had' : code(value),
  };
  return {
    id: '',
    kind,
    severity,
    case: `fields-${type}`,
    className,
    field: site.name,
    scope: scopeOf(trace, site, []),
    message: message(names),
    why,
    consequence: describeAffected(classNames),
    ...advise({
      text: advice,
      remedy:
        site.kind === 'field' && type !== 'other'
          ? { type: 'keep-assigning', field: at, isAssigned: isAssigned(at.file) }
          : undefined,
    }),
    labels: { main: message(names), underline, other },
    count: made.reduce((sum, { count }) => sum + count, 0),
    at,
    chain: [],
    related:
      other && otherSite !== undefined ? [{ label: other, at: locationOf(trace, otherSite) }] : [],
    occurrences: firsts.map(({ construction, step }) => ({ construction, step })),
    ...(trace.run.predicted && { predicted: firsts.every(isAssumed) ? 'possible' : 'certain' }),
  };
}

/** The analysis of the define trace, with only what differs as its findings. */
export function analyzeFields(assign: Trace, define: Trace, isAssigned: IsAssigned): Analysis {
  const analysis = analyze(define);
  const comparison = compareTraces(assign, define, [analyze(assign), analysis]);
  const sightings = sightingsIn(define, comparison).filter(({ site, type }) => {
    const { ignore = [] } = define.sites[site]!;
    return !ignore.includes('*') && !ignore.includes(WORDINGS[type].kind);
  });
  const findings = [...groupBy(sightings, ({ site }) => `${site}`).values()]
    .map((own) => findingOf(define, own, isAssigned))
    .sort((a, b) => a.severity.localeCompare(b.severity));
  identify(define, findings);
  return { ...analysis, findings, observations: [] };
}
