import type { Finding, Severity } from '../../../tracer/analysis/finding.ts';
import type { Span, Story } from '../../../tracer/story/story.ts';
import type { Segment } from '../text.ts';

/** A picture in pixels. `x` starts to the right of the names; lists are in order of `x` per row. */
export interface Layout {
  /** With the focus applied. */
  story: Story;
  findings: Finding[];
  /** Without the gutter. */
  width: number;
  height: number;
  /** The width at zoom 1. */
  naturalWidth: number;
  /** The width of the column of names. */
  gutter: number;
  /** Where each step lies. Steps that are folded away share a place. */
  stepX: number[];
  /** The steps that are not folded away. */
  shownSteps: number[];
  lanes: LaneBox[];
  spans: SpanBox[];
  jumps: Jump[];
  breaks: { x: number; label: string }[];
  waits: WaitBox[];
  events: EventDot[];
  /** Where the lifelines start, with their heading. */
  fieldsY: number;
  lifelines: LifelineRow[];
  marks: MarkShape[];
  observations: ObservationDot[];
  callouts: Callout[];
}

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface Box extends Point, Size {}

export interface LaneBox {
  name: string;
  /** Such as `base class` or `not traced`. */
  note: string;
  tip: string;
  /** What to say in a lane that has no spans. */
  idle?: string;
  hue: number;
  y: number;
  height: number;
}

export interface SpanBox extends Box {
  /** Index into the story's spans. */
  span: number;
  kind: Span['kind'];
  label: string;
  /** Where the label must end: a `super` span shares its row with the calls that its base makes. */
  labelEnd: number;
  hue: number;
  foldable: boolean;
  threw: boolean;
  virtual: boolean;
}

export interface WaitBox extends Box {
  label: string;
  /** The `await`, and where that is drawn. */
  step: number;
  from: Point;
}

/** Control passes from one lane to another. */
export interface Jump {
  x: number;
  fromY: number;
  toY: number;
  /** It leads back to a file that is still loading. */
  closesCycle?: boolean;
  /** For a call into a class that has not started, words to that effect, and their baseline. */
  virtual?: { text: string; y: number };
}

/** A step that neither opens a span nor touches a lifeline. */
export interface EventDot extends Point {
  step: number;
  kind: 'escape' | 'throw' | 'other';
  /** Words under the dot, starting there, and the room for them. */
  label?: { text: string; width: number };
}

export type FieldState = 'absent' | 'unset' | 'set';

export interface Stretch {
  state: FieldState;
  x: number;
  width: number;
  /** The step that began it. */
  step?: number;
  value?: string;
  /** The bottom of the span that made the change, if a line should lead from there. */
  fromY?: number;
}

export interface LifelineRow {
  name: string;
  hue: number;
  y: number;
  stretches: Stretch[];
  reads: { step: number; x: number }[];
  /** Where it would have been set. */
  missed?: { step: number; x: number };
  /** The row stands for several fields; a click on a `closed` one gives each its own. */
  group?: 'closed' | 'rest';
  marked: boolean;
}

export interface MarkShape extends Point {
  finding: number;
  step: number;
  severity: Severity;
  /** The bottom of the span in which it happened, when the mark lies on a lifeline. */
  fromY?: number;
  other?: Point & { step: number; fromY?: number };
  /** Whether lines tie it to its code and its other half. Not if its step is folded away. */
  joined: boolean;
}

export interface ObservationDot extends Point {
  step: number;
  message: string;
}

export interface Callout extends Box {
  lines: Segment[][];
  tip: string;
  step: number;
  severity: Severity;
  /** `main` says what went wrong; `other` names the other half. */
  role: 'main' | 'other';
  /** What it points at. */
  target: Point;
  /** The left edge of the callout that continues this one. */
  leadsTo?: number;
}

export interface LayoutOptions {
  /** At 1, every label fits. */
  zoom?: number;
  /** The room for the whole picture, names included. Names and callouts shrink to suit it. */
  room?: number;
}

/** The part of the x axis that is drawn. */
export interface Viewport {
  x: number;
  width: number;
}
