import type {
  ClassDifference,
  Comparison,
  ConstructionPair,
} from '../../../tracer/analysis/compare/comparison.ts';

/** One thing to look at in a comparison. */
export interface Subject {
  label: string;
  difference?: ClassDifference;
  /** Left out if the class was constructed in only one run. */
  pair?: ConstructionPair;
}

/** The pair where the runs `first` part, then the other classes that differ, then the rest. */
export function subjectsOf({ classes, pairs }: Comparison, first?: ConstructionPair): Subject[] {
  const shown = new Set(classes.map(({ pair }) => pair));
  const subjects: Subject[] = [
    ...classes.map((difference) => ({
      label: difference.label,
      difference,
      pair: difference.pair,
    })),
    ...pairs.filter((pair) => !shown.has(pair)).map((pair) => ({ label: pair.label, pair })),
  ];
  const leads = (subject: Subject): number =>
    Number(
      first !== undefined &&
        subject.pair === first &&
        (subject.difference !== undefined || classes.length === 0),
    );
  return subjects.sort((a, b) => leads(b) - leads(a));
}
