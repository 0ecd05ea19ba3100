import type { Construction, Trace } from '../../trace/format.ts';
import { analyze } from '../analyze.ts';
import type { Analysis } from '../finding.ts';
import { mapBoth, type Both } from './both.ts';
import type {
  ClassDifference,
  Comparison,
  ConstructionPair,
  MinorDifference,
} from './comparison.ts';
import { unmatchedFindings } from './findings.ts';
import { historiesOf, type Access } from './history.ts';
import { labelClasses, type LabelOf } from './labels.ts';
import { matchFamilies, matchMembers, type Family, type Match } from './match.ts';
import { compareMembers } from './members.ts';
import { groupBy } from './pair-up.ts';
import { keyOfRef } from './signature.ts';

function describeOutcome({ outcome, error }: Construction): string {
  if (outcome === 'threw')
    return error ? `throws ${[error.name, error.message].filter(Boolean).join(': ')}` : 'throws';
  return outcome === 'returned' ? 'returns' : 'does not finish';
}

const blank = ({
  className,
  label,
  kind,
}: Pick<Family, 'className' | 'label' | 'kind'>): ClassDifference => ({
  className,
  label,
  kind,
  findings: [[], []],
  reads: [],
  fields: [],
});

const firstOfEach = <T>(items: T[], keyOf: (item: T) => string): T[] =>
  [...groupBy(items, keyOf).values()].map(([first]) => first!);

/** Lower is graver; undefined if the class does not differ. */
function gravityOf({
  findings,
  outcomes,
  reads,
  fields,
  only,
}: ClassDifference): number | undefined {
  const signs = [findings.flat().length, outcomes, reads.length, fields.length, only !== undefined];
  return signs.some(Boolean) ? signs.findIndex(Boolean) : undefined;
}

class Comparer {
  readonly differences: ClassDifference[] = [];
  readonly pairs: ConstructionPair[] = [];
  readonly minor: MinorDifference[] = [];
  readonly #histories: Both<Access[][]>;
  readonly differing: Both<Set<string>> = [new Set(), new Set()];
  /** Where each construction belongs. */
  readonly #homes: Both<Map<number, { difference: ClassDifference; pair?: ConstructionPair }>> = [
    new Map(),
    new Map(),
  ];

  constructor(
    readonly traces: Both<Trace>,
    readonly analyses: Both<Analysis>,
  ) {
    this.#histories = mapBoth(traces, historiesOf);
    const labelOf = labelClasses(traces);
    const { pairs, unpaired } = matchFamilies(traces, labelOf);
    for (const families of pairs) {
      const difference = this.#add(families[0], 0);
      for (const { index } of families[1].members) this.#homes[1].set(index, { difference });
      for (const match of matchMembers(families)) this.#compare(match, difference);
      difference.reads = firstOfEach(difference.reads, ({ member, at }) =>
        JSON.stringify([member, at]),
      );
      difference.fields = firstOfEach(difference.fields, ({ member }) => member);
    }
    mapBoth(unpaired, (families, side) =>
      families.forEach((family) =>
        Object.assign(this.#add(family, side), { only: side, lone: family.members[0]!.index }),
      ),
    );
    this.#addFindings(labelOf);
  }

  #add(family: Family, side: 0 | 1): ClassDifference {
    const difference = blank(family);
    this.differences.push(difference);
    for (const { index } of family.members) this.#homes[side].set(index, { difference });
    return difference;
  }

  #compare({ members, twins }: Match, difference: ClassDifference): void {
    const { traces } = this;
    const { label } = difference;
    const indices = mapBoth(members, ({ index }) => index);
    const pair: ConstructionPair = { label, constructions: indices, parts: false };
    this.pairs.push(pair);
    mapBoth(indices, (index, side) => (this.#homes[side].get(index)!.pair ??= pair));

    const histories = mapBoth(indices, (index, side) => this.#histories[side][index]!);
    const comparesValues = twins && traces[0].run.values === traces[1].run.values;
    const { reads, fields, minor } = compareMembers(traces, indices, histories, comparesValues);
    const [a, b] = mapBoth(indices, (index, side) => traces[side].constructions[index]!);
    const endsDiffer = a.outcome !== b.outcome || a.error?.name !== b.error?.name;
    if (endsDiffer) difference.outcomes ??= [describeOutcome(a), describeOutcome(b)];
    for (const read of reads) difference.reads.push(read);
    for (const field of fields) difference.fields.push(field);
    for (const entry of minor) this.minor.push({ label, ...entry });
    for (const { steps } of [...reads, ...fields]) {
      mapBoth(steps, (step, side) => step && this.differing[side].add(keyOfRef(step)));
    }
    const differs = endsDiffer || reads.length + fields.length > 0;
    if (differs) difference.pair ??= pair;
    pair.parts = differs || members[0].shape !== members[1].shape;
  }

  #addFindings(labelOf: LabelOf): void {
    mapBoth(unmatchedFindings(this.traces, this.analyses, labelOf), (findings, side) => {
      for (const { finding, label } of findings) {
        const home = this.#homes[side].get(finding.occurrences[0]?.construction ?? -1);
        let difference = home?.difference ?? this.differences.find((each) => each.label === label);
        if (!difference)
          this.differences.push(
            (difference = blank({
              className: finding.className,
              label,
              kind: finding.lateUse === undefined ? 'static' : 'instance',
            })),
          );
        difference.findings[side].push(finding);
        difference.pair ??= home?.pair;
      }
    });
  }
}

/** What differs between two runs. Lines may have moved between them, as they do with a fix. */
export function compareTraces(
  a: Trace,
  b: Trace,
  analyses: Both<Analysis> = [analyze(a), analyze(b)],
): Comparison {
  const { differences, pairs, minor, differing } = new Comparer([a, b], analyses);
  const classes = differences
    .filter((difference) => gravityOf(difference) !== undefined)
    .sort((x, y) => gravityOf(x)! - gravityOf(y)!);
  pairs.sort((x, y) => x.constructions[0] - y.constructions[0]);
  const listed = new Set(classes.map(({ label }) => label));
  for (const { label, parts } of pairs)
    if (parts && !listed.has(label)) minor.push({ label, kind: 'order' });
  const [first, second] = [a.run.exitCode, b.run.exitCode];
  const endsDiffer = first !== undefined && second !== undefined && first !== second;
  return {
    classes,
    ...(endsDiffer && { exitCodes: [first, second] }),
    pairs,
    differing,
    minor: firstOfEach(minor, ({ label, kind, member }) => `${label} ${kind} ${member}`),
    classCount: new Set(differences.map(({ label }) => label)).size,
    analyses,
  };
}
