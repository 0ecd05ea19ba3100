import type { Construction, Trace } from '../../trace/format.ts';
import { analyze } from '../analyze.ts';
import type { Analysis } from '../finding.ts';
import { buildStory } from '../../story/build.ts';
import { describeThrown } from '../../story/words.ts';
import { mapBoth, type Both } from './both.ts';
import type {
  ClassDifference,
  Comparison,
  ConstructionPair,
  MinorDifference,
} from './comparison.ts';
import { findDivergence, keyOfRef } from './divergence.ts';
import { unmatchedFindings } from './findings.ts';
import { historiesOf, type Access } from './history.ts';
import { matchFamilies, matchMembers, type Family, type Match } from './match.ts';
import { compareMembers } from './members.ts';
import { groupBy } from './pair-up.ts';

function describeOutcome({ outcome, error }: Construction): string {
  if (outcome === 'threw') return error ? `throws ${describeThrown(error)}` : 'throws';
  return outcome === 'returned' ? 'returns' : 'does not finish';
}

const blank = ({ className, kind }: Pick<Family, 'className' | 'kind'>): ClassDifference => ({
  className,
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
  /** The pairs whose own steps or values differ. */
  readonly parting = new Set<ConstructionPair>();
  readonly #histories: Both<Access[][]>;
  readonly #differing: Both<Set<string>> = [new Set(), new Set()];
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
    const { pairs, unpaired } = matchFamilies(traces);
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
      families.forEach((family) => (this.#add(family, side).only = side)),
    );
    this.#addFindings();
  }

  #add(family: Family, side: 0 | 1): ClassDifference {
    const difference = blank(family);
    this.differences.push(difference);
    for (const { index } of family.members) this.#homes[side].set(index, { difference });
    return difference;
  }

  #pair(className: string, constructions: Both<number>): ConstructionPair {
    let known: { divergence: ConstructionPair['divergence'] } | undefined;
    const find = (): ConstructionPair['divergence'] => {
      const stories = mapBoth(constructions, (index, side) =>
        buildStory(this.traces[side], this.analyses[side], index),
      );
      return findDivergence(this.traces, stories, this.#differing);
    };
    return {
      className,
      constructions,
      get divergence() {
        return (known ??= { divergence: find() }).divergence;
      },
    };
  }

  #compare({ members, twins }: Match, difference: ClassDifference): void {
    const { traces } = this;
    const { className } = difference;
    const indices = mapBoth(members, ({ index }) => index);
    const pair = this.#pair(className, indices);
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
    for (const entry of minor) this.minor.push({ className, ...entry });
    for (const { steps } of [...reads, ...fields]) {
      mapBoth(steps, (step, side) => step && this.#differing[side].add(keyOfRef(step)));
    }
    const differs = endsDiffer || reads.length + fields.length > 0;
    if (differs) difference.pair ??= pair;
    if (differs || members[0].shape !== members[1].shape) this.parting.add(pair);
  }

  #addFindings(): void {
    mapBoth(unmatchedFindings(this.traces, this.analyses), (findings, side) => {
      for (const finding of findings) {
        const home = this.#homes[side].get(finding.occurrences[0]?.construction ?? -1);
        let difference =
          home?.difference ??
          this.differences.find(({ className }) => className === finding.className);
        if (!difference)
          this.differences.push((difference = blank({ ...finding, kind: 'static' })));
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
  const { differences, pairs, minor, parting } = new Comparer([a, b], analyses);
  const classes = differences
    .filter((difference) => gravityOf(difference) !== undefined)
    .sort((x, y) => gravityOf(x)! - gravityOf(y)!);
  pairs.sort((x, y) => x.constructions[0] - y.constructions[0]);
  const listed = new Set(classes.map(({ className }) => className));
  for (const { className } of parting)
    if (!listed.has(className)) minor.push({ className, kind: 'order' });
  const showing = new Set(classes.map(({ pair }) => pair));
  const [first, second] = [a.run.exitCode, b.run.exitCode];
  const endsDiffer = first !== undefined && second !== undefined && first !== second;
  return {
    classes,
    ...(endsDiffer && { exitCodes: [first, second] }),
    pairs,
    first:
      pairs.find((pair) => showing.has(pair) && pair.divergence) ??
      pairs.find((pair) => parting.has(pair) && pair.divergence),
    minor: firstOfEach(minor, ({ className, kind, member }) => `${className} ${kind} ${member}`),
    classCount: new Set(differences.map(({ className }) => className)).size,
    analyses,
  };
}
