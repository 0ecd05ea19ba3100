import type { Analysis, Observation, Occurrence } from '../analysis/finding.ts';

export interface IndexedOccurrence extends Occurrence {
  /** Index into the analysis's findings, or into its observations. */
  index: number;
}

/** Occurrences by the construction that holds their steps. */
export type OccurrenceMap = Map<number, IndexedOccurrence[]>;

export interface OccurrenceIndex {
  findings: OccurrenceMap;
  observations: OccurrenceMap;
  /** The steps that they refer to, which a story must not leave out. */
  pinned: Map<number, Set<number>>;
}

// Many stories are built from one analysis, and each should cost only its own size.
const indexes = new WeakMap<Analysis, OccurrenceIndex>();

export function indexOccurrences(analysis: Analysis): OccurrenceIndex {
  const known = indexes.get(analysis);
  if (known) return known;
  const pinned: OccurrenceIndex['pinned'] = new Map();
  const mapOf = (list: Observation[]): OccurrenceMap => {
    const map: OccurrenceMap = new Map();
    list.forEach(({ occurrences, lateUse }, index) => {
      // It happened after the construction's last step.
      if (lateUse !== undefined) return;
      for (const occurrence of occurrences) {
        const home = occurrence.step?.construction ?? occurrence.construction;
        if (!map.has(home)) map.set(home, []);
        map.get(home)!.push({ ...occurrence, index });
        for (const ref of [occurrence.step, occurrence.otherStep]) {
          if (!ref) continue;
          if (!pinned.has(ref.construction)) pinned.set(ref.construction, new Set());
          pinned.get(ref.construction)!.add(ref.step);
        }
      }
    });
    return map;
  };
  // A caller may have made its own analysis, of findings alone.
  const { findings, observations = [] } = analysis;
  const index = { findings: mapOf(findings), observations: mapOf(observations), pinned };
  indexes.set(analysis, index);
  return index;
}
