import type { Advice, Edit, Remedy } from './remedy.ts';

export type { Edit, Remedy };

export const FINDING_KINDS = [
  'read-before-init',
  'stale-read',
  'read-never-set',
  'write-clobbered',
  'accessor-shadowed',
  'this-before-super',
  'missing-super',
  'class-before-init',
  'recursive-construction',
  'leaked-this',
  'prototype-replaced',
  'read-before-ready',
  'constructor-bypassed',
  'variable-before-init',
] as const;
export type FindingKind = (typeof FINDING_KINDS)[number];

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
  /** The calls that led to it, if it came after construction. */
  chain?: Call[];
}

/** The import cycle that made a file run too early. */
export interface ImportCycle {
  /** From the file that loading reached first, round to that file again. */
  files: string[];
  /** The import that leads back to that file. */
  closedBy?: Location;
  /** The imports that were under way, from the entry point to the file of the use. */
  path: string[];
  /** The file that declares the class or variable. */
  definedIn?: string;
}

/** One place in a trace where a finding shows. */
export interface Occurrence {
  /** The construction whose object it is about. */
  construction: number;
  step?: StepRef;
  /** The step of the other half. */
  otherStep?: StepRef;
}

/** A finding in a few words, for pictures and code excerpts. */
export interface Labels {
  /** Beside its own step: "`region` is read here, before it is set". */
  main: string;
  /** Beside its other half: "It is set only here". */
  other?: string;
  /** Under the code that it points at: "not set yet". */
  underline: string;
  /** Beside the exception that follows from it: "Throws `TypeError`". */
  thrown?: string;
  /** What the member is before its first change: "accessor". */
  before?: string;
  /** In the empty lane of a base: "never runs". */
  idleBase?: string;
  /** Heads the calls, if they lead to the other half: "write". */
  chain?: string;
}

/** Something true of the order that had no effect. In the texts, code stands between backticks. */
export interface Observation {
  /** Its identity, such as `8c1f0e6b2a9d4c37`. It outlasts moved lines and reformatting. */
  id: string;
  kind: FindingKind;
  /** Which of the kind's cases it is, such as `dereferenced`. */
  case: string;
  className: string;
  field?: string;
  /** The function or field that it stands in, such as `Report.title`. Empty at a module's top level. */
  scope: string;
  /** The class or variable that is used before its definition. */
  subject?: string;
  cycle?: ImportCycle;
  /** Index into the trace's `faults`, for the use of a class or variable. */
  fault?: number;
  /** Index into the trace's `lateUses`, for a use after construction. */
  lateUse?: number;
  /** What happened, in one sentence. */
  message: string;
  /** Why the order made it happen. */
  why: string;
  /** The fix that suits this case. */
  fix: string;
  /** The clauses that `fix` is worded from. Planning an edit rewords or drops them. */
  advice: Advice[];
  /** The parts of `fix` that a machine could carry out, best first. */
  remedies: Remedy[];
  labels: Labels;
  /** What followed from it, such as an exception. For an observation, why nothing did. */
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
  /** It was worked out from the source. `possible`: the path to it depends on something unknown. */
  predicted?: 'certain' | 'possible';
  /** The texts above describe the first. Empty if it happened outside any construction. */
  occurrences: Occurrence[];
}

/** An error had an effect; a warning is a risk. */
export interface Finding extends Observation {
  severity: Severity;
  /** The `id` of the first finding that has the same cause. */
  sameCauseAs?: string;
  /** A change to the source that should fix it, not yet proved. */
  edits?: Edit[];
  /** The risk, if the edits change an object's own keys. No run can show that nothing relies on those. */
  unsafe?: string;
}

/** A finding that is not reported. */
export interface Silenced extends Finding {
  /** `settings`: its kind is switched off. */
  by: 'comment' | 'settings' | 'baseline';
}

/** How much a run checked, and so how much "no findings" means. */
export interface Coverage {
  /** How many objects were constructed. */
  constructions: number;
  /** Of how many classes. */
  constructed: number;
  /** How many of those constructions threw. */
  threw: number;
  /** How many classes' static initialization ran. */
  statics: number;
  /** How many traced classes were defined. Left out if the trace does not say. */
  loaded?: number;
  /** The loaded classes that were never constructed, not even as a base. */
  unchecked: { name: string; at: Location }[];
  /** For how many classes the order was predicted. The counts above are of what ran. */
  predicted?: number;
  /** Those of them that could not be followed to the end. */
  unfollowed?: { name: string; at: Location; cause: string }[];
}

export interface Analysis {
  /** Errors first, then in the order in which they happened. */
  findings: Finding[];
  /** In the order in which they happened. */
  observations: Observation[];
  silenced: Silenced[];
  coverage: Coverage;
}
