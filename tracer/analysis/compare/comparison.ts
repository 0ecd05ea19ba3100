import type { Construction } from '../../trace/format.ts';
import type { Analysis, Finding, Location, StepRef } from '../finding.ts';
import type { Both, Side } from './both.ts';

export interface Comparison {
  /** The classes whose findings, outcome, reads or final field values differ, gravest first. */
  classes: ClassDifference[];
  /** Every construction that has a counterpart, in the first run's order. */
  pairs: ConstructionPair[];
  /** The reads and writes whose values really differ, by `keyOfRef`. */
  differing: Both<Set<string>>;
  /** Differences that change no result, or that nothing in the trace explains. */
  minor: MinorDifference[];
  /** If both runs have one, and they differ. */
  exitCodes?: Both<number>;
  /** How many classes were compared. */
  classCount: number;
  analyses: Both<Analysis>;
}

export interface ConstructionPair {
  label: string;
  /** Indices into each trace's constructions. */
  constructions: Both<number>;
  /** Their own steps or values differ. */
  parts: boolean;
}

export interface ClassDifference {
  className: string;
  /** Its name, and its file where another class has that name too. */
  label: string;
  kind: Construction['kind'];
  /** Only this run constructed the class. */
  only?: Side;
  /** Its first construction there. */
  lone?: number;
  /** The findings that only one run has. */
  findings: Both<Finding[]>;
  /** Such as `returns` and `throws TypeError: …`, if they differ. */
  outcomes?: Both<string>;
  reads: MemberDifference[];
  /** What the fields hold when the construction ends. */
  fields: MemberDifference[];
  /** The pair that shows it. */
  pair?: ConstructionPair;
}

export interface MemberDifference {
  member: string;
  /** Previews; undefined where the member is not on the object. */
  values: Both<string | undefined>;
  /** The read, or the last write. */
  steps: Both<StepRef | undefined>;
  at: Both<Location | undefined>;
  /** The member is unset in both runs and a key in only one, and this code saw the key. */
  seenAt?: Location;
  /** The declaration responsible or, if the member has none, the write. */
  declaration?: { member: string; side: Side; at: Location };
}

export interface MinorDifference {
  label: string;
  /**
   * `value`: the same code stored different values, as a clock or other input would cause.
   * `presence`: an unset field is on the object in only one run.
   * `order`: the steps differ, with the same results.
   */
  kind: 'value' | 'presence' | 'order';
  member?: string;
  values?: Both<string | undefined>;
}
