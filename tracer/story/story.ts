import type { Construction, Thrown } from '../trace/format.ts';
import type { Location, StepRef } from '../analysis/finding.ts';

/** One construction, or the events around one finding, as a reader sees them. The terminal, the page and every export draw from this. */
export interface Story {
  /** Index into the trace's constructions; -1 for the story of a finding. */
  construction: number;
  kind: Construction['kind'] | 'module';
  className: string;
  /** `new SalesReport` or `statics of Limits`. */
  title: string;
  count: number;
  outcome: Construction['outcome'];
  error?: Thrown;
  /** It was worked out from the source, and did not run. */
  predicted?: true;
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
  /** What the classes' source declares, whether or not it ran. Only a construction's own story has it. */
  declarations?: Declaration[];
  marks: Mark[];
  observations: ObservationMark[];
  breaks: Break[];
  waits: Wait[];
  /** What was left out, in sentences: caps and folded repeats. */
  notices: string[];
  /** The story of a member's history: what it comes to, in sentences. */
  answer?: string[];
}

export interface Lane {
  name: string;
  /** `pending` holds async work. In the story of a module, each lane is a `file`. */
  kind: 'traced' | 'untraced' | 'outside' | 'pending' | 'file';
  at?: Location;
  /** The `--include` value that would open an untraced class. */
  include?: string;
  /** Set by a focus: none of its spans shows, or another lane draws them. */
  hidden?: boolean;
  /** Set by a focus: the library classes above it whose spans it draws too. */
  bases?: string[];
}

export interface StoryStep {
  kind:
    | 'enter'
    | 'exit'
    | 'argument'
    | 'read'
    | 'write'
    | 'define'
    | 'escape'
    | 'scan'
    | 'prototype'
    | 'fault'
    | 'missed'
    | 'throw'
    | 'catch';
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
  /** A getter or setter stands for the member. */
  accessor?: true;
  /** Words that a picture sets beside it. */
  remark?: string;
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
    | 'construction'
    /** A file's top level, and its wait for a file that it imports. */
    | 'module'
    | 'import'
    /** Code that would have set the member, and did not run. */
    | 'missed'
    /** A run of steps that a focus hides. */
    | 'fold';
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
  /** An async function that has only reached its first `await`. */
  paused?: boolean;
  /** For the import that closes a cycle, the lane of the file that it names. */
  leadsBackTo?: number;
  /** For a fold, what its steps do, such as `new Vector3` or `sets uuid`. */
  deeds?: string[];
}

export interface Lifeline {
  name: string;
  /** The lane of the class that declares or first writes it. */
  lane?: number;
  /** Absent before the first change. */
  changes: LifelineChange[];
  reads: LifelineRead[];
  /** The step that would have set it. */
  missed?: number;
}

/** A field, a parameter property or an accessor in the text of a lane's class. */
export interface Declaration {
  name: string;
  lane: number;
  /** If no step sets it, the object lacks it. Not so for an accessor, or what other code supplies. */
  needsStep: boolean;
}

export interface LifelineChange {
  step: number;
  /** `unset`: it is there, and holds undefined. */
  state: 'unset' | 'set';
  /** It is unset because a declaration has no value, and not because undefined was stored. */
  bare?: true;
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

/** An observation's place in the story. It is drawn quietly, so this is all that a picture needs of it. */
export interface ObservationMark {
  /** Index into the analysis's observations. */
  observation: number;
  message: string;
  step: number;
  lifeline?: number;
}

/** Time passes just before a step. */
export interface Break {
  step: number;
  /** Such as `constructed` or `await`. */
  label: string;
}

/** An async function between its `await` and the step at which it goes on. */
export interface Wait {
  label: string;
  lane: number;
  start: number;
  /** Left out if the story does not see it go on. */
  end?: number;
  /** It is the function that sets the member in question. */
  writes: boolean;
}

export const emptyStory = (): Story => ({
  construction: -1,
  kind: 'instance',
  className: '',
  title: '',
  count: 0,
  outcome: 'returned',
  lanes: [],
  steps: [],
  spans: [],
  lifelines: [],
  marks: [],
  observations: [],
  breaks: [],
  waits: [],
  notices: [],
});

/** Whether a span only waits for the code in another lane. */
export const isWaiting = ({ kind }: Span): boolean => kind === 'super' || kind === 'import';
