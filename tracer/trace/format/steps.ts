/** What can happen in a construction. */
import {
  array,
  boolean,
  lazy,
  literal,
  object,
  optional,
  picklist,
  type GenericSchema,
  type InferOutput,
} from 'valibot';
import { flag, index, text, whole } from './parts.ts';

/**
 * Opens a span, of the site's kind; the matching exit closes it. Only an unfinished construction
 * leaves spans open. A constructor's span holds, in the order in which they ran: default arguments,
 * super arguments, the super span, field spans, parameter properties and the body span. A field's
 * span ends with its define step. A field that runs no code (bare, or a function) has no span.
 * A super span without a constructor inside it ran a base that is not instrumented.
 */
export const EnterStep = object({
  op: literal('enter'),
  site: index,
  /** Index into this construction's chain of the class that owns the code. Left out for outside code. */
  lane: optional(index),
  /** Method, accessor or function: the construction whose object is its `this`. */
  object: optional(index),
  /** Constructor: previews of the arguments. */
  args: optional(array(text)),
  /** Constructor: a bit for each argument that was not undefined. */
  given: optional(whole),
});
export interface EnterStep extends InferOutput<typeof EnterStep> {}

export const ExitStep = object({
  op: literal('exit'),
  /** What was returned, if not undefined; for a default argument, its value. */
  value: optional(text),
  /** It returned a falsy value other than undefined. */
  falsy: flag,
  threw: flag,
  /** An async function reached its first `await`. */
  paused: flag,
});
export interface ExitStep extends InferOutput<typeof ExitStep> {}

/** An argument of a super call has been evaluated. */
export const ArgumentStep = object({
  op: literal('argument'),
  site: index,
  value: text,
});
export interface ArgumentStep extends InferOutput<typeof ArgumentStep> {}

/** What a member held at one moment. */
export const MemberState = picklist([
  /** Not on the object or its prototypes. */
  'absent',
  /** There, and undefined. */
  'undefined',
  'set',
  /** A prototype holds it as data, as with a method. */
  'inherited',
  /** A getter or setter stands for it. */
  'accessor',
]);
export type MemberState = InferOutput<typeof MemberState>;

const MemberStep = object({
  site: index,
  /** The construction whose object is meant: this one, or one that it is nested in. */
  object: index,
  /** A symbol appears as `[description]`. */
  member: text,
});

/** What is known of a value besides its preview, on which no verdict rests. */
const ValueFacts = object({
  null: flag,
  falsy: flag,
  /** Left out for a primitive. A container is an array, a plain object, a map or a set. */
  type: optional(picklist(['function', 'container', 'instance'])),
});

const StoreStep = object({
  ...MemberStep.entries,
  ...ValueFacts.entries,
  value: text,
  undefined: flag,
  /** The member was read before it had a value, and this one is an empty container. */
  empty: flag,
  /** The member was read before it had a value, and this one is among the constructors' arguments, or inside one. */
  given: flag,
  /** The different value that the member held, or a prototype. Says nothing of a setter's. */
  replaced: optional(text),
  /** The replaced value and this one are containers with the same contents. */
  alike: flag,
  /** The replaced value was stored by code that is not instrumented. */
  replacedUntraced: flag,
  /** The replaced value is among the constructors' arguments, or inside one of them. */
  replacedArgument: flag,
  /** No later step stores this member, yet it holds another value when the outermost construction ends. */
  changed: flag,
  /** The object now has its own data property where an accessor stood. */
  shadows: flag,
  /** Index into the chain of the class whose prototype has that accessor. */
  accessorLane: optional(index),
});

export const ReadStep = object({
  ...MemberStep.entries,
  ...ValueFacts.entries,
  op: literal('read'),
  state: MemberState,
  value: optional(text),
  /** Whether the site's comparison, fallback or key gives the same with the member's next value. Left out if unknown. */
  sameLater: optional(boolean()),
  /** The read went through a Proxy, whose trap may have answered differently. */
  proxied: flag,
  /** It is an `accessor` field that has not run, so the read throws. Its state is `absent`. */
  uninstalled: flag,
});
export interface ReadStep extends InferOutput<typeof ReadStep> {}

export const WriteStep = object({
  ...StoreStep.entries,
  op: literal('write'),
  /** A setter took the value; if `untraced`, an accessor was installed. */
  accessor: flag,
  /** Code that is not instrumented did it. The site is the call, or else the step, after which it was noticed. */
  untraced: flag,
});
export interface WriteStep extends InferOutput<typeof WriteStep> {}

/** A field declaration or a parameter property takes effect. */
export const DefineStep = object({
  ...StoreStep.entries,
  op: literal('define'),
  /** Index into the chain of the declaring class. */
  lane: index,
  /** What the member held just before. */
  before: MemberState,
  /** Index into the chain of the class whose prototype has the replaced value. */
  inheritedLane: optional(index),
  /** The replaced value is a function. */
  replacedFunction: flag,
  /** The accessor that it shadows has no setter. */
  getterOnly: flag,
});
export interface DefineStep extends InferOutput<typeof DefineStep> {}

/** The object is passed to a function or stored somewhere. */
export const EscapeStep = object({
  op: literal('escape'),
  site: index,
  object: index,
  /** The construction then threw, and something that outlives it still held the object. */
  held: flag,
});
export interface EscapeStep extends InferOutput<typeof EscapeStep> {}

/** All of the object's own members are listed or copied. */
export const ScanStep = object({
  op: literal('scan'),
  site: index,
  object: index,
});
export interface ScanStep extends InferOutput<typeof ScanStep> {}

/** The object got another prototype, through the call or the write at `site`. */
export const PrototypeStep = object({
  op: literal('prototype'),
  site: index,
  object: index,
  /** Index into the chain of the class whose prototype it has now. Left out for any other. */
  lane: optional(index),
});
export interface PrototypeStep extends InferOutput<typeof PrototypeStep> {}

/** A nested construction runs here, from start to end. */
export const ConstructStep = object({
  op: literal('construct'),
  construction: index,
  /** How many more took the same steps here and were left out. */
  repeats: optional(index),
});
export interface ConstructStep extends InferOutput<typeof ConstructStep> {}

export const FaultStep = object({
  op: literal('fault'),
  /** Index into `faults`. */
  fault: index,
});
export interface FaultStep extends InferOutput<typeof FaultStep> {}

export const STEPS = [
  EnterStep,
  ExitStep,
  ArgumentStep,
  ReadStep,
  WriteStep,
  DefineStep,
  EscapeStep,
  ScanStep,
  PrototypeStep,
  ConstructStep,
  FaultStep,
];
export type Step = InferOutput<(typeof STEPS)[number]>;

// A look-up by `op`: `variant` would try the kinds one by one for each step.
const stepsByOp = new Map<unknown, GenericSchema>(
  STEPS.map((step) => [step.entries.op.literal, step]),
);
const unknownStep = object({ op: picklist(STEPS.map((step) => step.entries.op.literal)) });
export const Step = lazy(
  (input) => stepsByOp.get((input as Step | null)?.op) ?? unknownStep,
) as GenericSchema as GenericSchema<unknown, Step>;
