import { array, object, optional, picklist, type InferOutput } from 'valibot';
import { flag, index, positive, text } from './parts.ts';
import { Step } from './steps.ts';

export const ChainLink = object({
  name: text,
  /** The class's site. Left out when the class is not instrumented. */
  site: optional(index),
  /** The engine or the browser provides the class. */
  builtin: flag,
  /** A constructor function that never mentions `this`. */
  empty: flag,
  /** Constructor function: the members that its prototype holds as data. */
  defaults: optional(array(text)),
});
export interface ChainLink extends InferOutput<typeof ChainLink> {}

/** A class that was constructed, or whose statics ran. */
export const TracedClass = object({
  name: text,
  /** Base first, the class itself last, without `Object`. One lane of the timeline each. */
  chain: array(ChainLink),
});
export interface TracedClass extends InferOutput<typeof TracedClass> {}

export const Thrown = object({
  name: text,
  message: text,
  /** A traced `throw` statement threw it, and not the engine or a package. */
  explicit: flag,
});
export interface Thrown extends InferOutput<typeof Thrown> {}

/** The making of one object, or the static initialization of one class. */
export const Construction = object({
  kind: picklist(['instance', 'static']),
  /** Index into `classes`. */
  class: index,
  /** The construction during which this one ran. */
  parent: optional(index),
  /** The `new` expression, if instrumented code has it. */
  site: optional(index),
  /** How many constructions took these same steps. The values shown are those of one of them. */
  count: positive,
  /** `unfinished`: the process ended, or the trace was taken, in the middle of it. */
  outcome: picklist(['returned', 'threw', 'unfinished']),
  /** What was thrown, if instrumented code or the host saw it. */
  error: optional(Thrown),
  /** How deep constructions nested below this one, where the depth cap cut them off. */
  cutAtDepth: optional(index),
  /** How many repeats of earlier steps, as in a loop, were left out of `steps`. */
  foldedSteps: optional(index),
  /** It was only watched at first, so early calls may be missing, and early writes out of order. */
  watched: flag,
  /** A constructor function skipped its base: the members that the base assigns and the object lacks. */
  lacks: optional(array(text)),
  /** The test that was running. */
  test: optional(text),
  /** It was worked out from the source, and did not run. */
  predicted: flag,
  /** Predicted: the indices of the steps that depend on something unknown. */
  assumed: optional(array(index)),
  /** Predicted: why not all that happens to the object could be followed. */
  unfollowed: optional(text),
  steps: array(Step),
});
export interface Construction extends InferOutput<typeof Construction> {}
