import type { Analysis, Occurrence } from '../finding.ts';

export interface Sighting extends Occurrence {
  /** Index into the analysis's findings. */
  finding: number;
}

/** An analysis's occurrences, by the construction that holds their steps. */
export interface OccurrenceIndex {
  sightings: Map<number, Sighting[]>;
  /** The steps that a finding refers to, which a story must not leave out. */
  pinned: Map<number, Set<number>>;
}

// Many stories are built from one analysis, and each should cost only its own size.
const indexes = new WeakMap<Analysis, OccurrenceIndex>();

export function indexOccurrences(analysis: Analysis): OccurrenceIndex {
  const known = indexes.get(analysis);
  if (known) return known;
  const index: OccurrenceIndex = { sightings: new Map(), pinned: new Map() };
  analysis.findings.forEach(({ occurrences }, finding) => {
    for (const occurrence of occurrences) {
      const home = occurrence.step?.construction ?? occurrence.construction;
      if (!index.sightings.has(home)) index.sightings.set(home, []);
      index.sightings.get(home)!.push({ ...occurrence, finding });
      for (const ref of [occurrence.step, occurrence.otherStep]) {
        if (!ref) continue;
        if (!index.pinned.has(ref.construction)) index.pinned.set(ref.construction, new Set());
        index.pinned.get(ref.construction)!.add(ref.step);
      }
    }
  });
  indexes.set(analysis, index);
  return index;
}
