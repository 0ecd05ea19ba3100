import type { Construction, Thrown } from '../../trace/format.ts';
import type { Location, StepRef } from '../finding.ts';

/** One construction as a reader sees it. The terminal, the page and every export draw from this. */
export interface Story {
  /** Index into the trace's constructions. */
  construction: number;
  kind: Construction['kind'];
  className: string;
  /** `new SalesReport` or `statics of Limits`. */
  title: string;
  count: number;
  outcome: Construction['outcome'];
  error?: Thrown;
  /**
   * Base first. Untraced classes in a row share one lane. Code that belongs to no class of the
   * chain, or runs for another object, has a last lane of its own.
   */
  lanes: Lane[];
  /** The x axis. Nested constructions and folded spans are included; folding is the view's job. */
  steps: StoryStep[];
  /** In order of their start, so a parent comes before its children. */
  spans: Span[];
  /** The object's members, in order of first appearance. Methods appear only if a finding is about them. */
  lifelines: Lifeline[];
  marks: Mark[];
  /** What was left out, in sentences: caps and folded repeats. */
  notices: string[];
}

export interface Lane {
  name: string;
  kind: 'traced' | 'untraced' | 'outside';
  at?: Location;
  /** The `--include` value that would open an untraced class. */
  include?: string;
}

export interface StoryStep {
  kind: 'enter' | 'exit' | 'argument' | 'read' | 'write' | 'define' | 'escape' | 'fault' | 'throw';
  /** A few words, such as `read region`. */
  label: string;
  /** One plain sentence; code stands between backticks. */
  sentence: string;
  at?: Location;
  /** The innermost span, whose parents are the call chain. An enter or exit lies in its own span. */
  span?: number;
  /** Index into `lifelines`, if the step touches a member of this story's object. */
  lifeline?: number;
  value?: string;
  /** What kind of declaration a define step runs. */
  declaration?: 'initializer' | 'bare' | 'parameter';
  /** The recorded step that this one tells. */
  origin?: StepRef;
}

export interface Span {
  kind:
    | 'constructor'
    | 'body'
    | 'super'
    | 'untraced'
    | 'field'
    | 'default-argument'
    | 'static-block'
    | 'call'
    | 'construction';
  label: string;
  lane: number;
  parent?: number;
  /** First and last step, inclusive. */
  start: number;
  end: number;
  at?: Location;
  threw: boolean;
  /** A call into a class whose own initializers have not run yet. */
  virtual: boolean;
  /** Nested constructions and library internals start folded, unless a mark lies inside. */
  startsFolded: boolean;
  /** For a nested construction, its index in the trace. */
  construction?: number;
}

export interface Lifeline {
  name: string;
  /** The lane of the class that declares or first writes it. */
  lane?: number;
  /** Absent before the first change. */
  changes: LifelineChange[];
  reads: LifelineRead[];
}

export interface LifelineChange {
  step: number;
  state: 'unset' | 'set';
  value?: string;
}

export interface LifelineRead {
  step: number;
  value?: string;
}

/** A finding's place in the story, and its other half. */
export interface Mark {
  /** Index into the analysis's findings. */
  finding: number;
  step: number;
  otherStep?: number;
  lifeline?: number;
}
