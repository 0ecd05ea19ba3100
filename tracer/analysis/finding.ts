export type FindingKind =
  | 'read-before-init'
  | 'stale-read'
  | 'read-never-set'
  | 'write-clobbered'
  | 'accessor-shadowed'
  | 'this-before-super'
  | 'missing-super'
  | 'class-before-init'
  | 'recursive-construction'
  | 'leaked-this';

export type Severity = 'error' | 'warning';

/** 1-based, in the original source; the end is exclusive. */
export interface Location {
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/** `trace.constructions[construction].steps[step]`. */
export interface StepRef {
  construction: number;
  step: number;
}

export interface Call {
  /** Such as `new SalesReport`, `Report constructor` or `SalesReport.title()`. */
  label: string;
  at?: Location;
}

/** The other half of a finding: the later write, the earlier write, the hidden accessor. */
export interface Related {
  label: string;
  at?: Location;
  /** Left out if it never ran. */
  step?: StepRef;
}

/** One place in a trace where a finding shows. */
export interface Occurrence {
  /** The construction whose object it is about. */
  construction: number;
  step?: StepRef;
  /** The step of the other half. */
  otherStep?: StepRef;
}

/** In the texts, code stands between backticks. */
export interface Finding {
  kind: FindingKind;
  severity: Severity;
  className: string;
  field?: string;
  /** What happened, in one sentence. */
  message: string;
  /** Why the order made it happen. */
  why: string;
  /** The fix that suits this case. */
  fix: string;
  /** The exception that followed from it. */
  consequence?: string;
  /** In how many constructions it happened. */
  count: number;
  at: Location;
  /** The calls that led there, outermost first. */
  chain: Call[];
  related: Related[];
  /** The `--include` value that would open a base involved in it. */
  include?: string;
  /** The test that first triggered it. */
  test?: string;
  /** The texts above describe the first. Empty if it happened outside any construction. */
  occurrences: Occurrence[];
}

export interface Analysis {
  /** Errors first, then in the order in which they happened. */
  findings: Finding[];
}
