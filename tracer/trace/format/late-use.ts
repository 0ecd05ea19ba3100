/** The part of the format that goes on after construction. */
import { array, object, optional, picklist, type InferOutput } from 'valibot';
import { Thrown } from './construction.ts';
import { flag, index, positive, text } from './parts.ts';

/** A function that was running. */
export const Caller = object({
  /** A function, method, accessor, constructor or field site. */
  site: index,
  /** An async function that had come back from an `await`. Nothing called it in this turn. */
  resumed: flag,
  /** The exception that the use threw got no further than this function. */
  caught: flag,
});
export interface Caller extends InferOutput<typeof Caller> {}

export const LateWrite = object({
  /** Left out if code that is not instrumented made it. */
  site: optional(index),
  value: text,
  calls: array(Caller),
  /** It came before the code that made the read had given way to the event loop or an `await`. */
  sameTurn: flag,
});
export interface LateWrite extends InferOutput<typeof LateWrite> {}

/**
 * A member of a finished object is used while it holds nothing. There is one record for each site,
 * member and class. It is made only if one of the object's classes, or the class that the use stands
 * in, declares or assigns the member, and instrumented code has not cleared it on that object.
 */
export const LateUse = object({
  /** A `read` site. For a `scan` site, the member is a bare field that the scan saw. */
  site: index,
  /** The read of a getter or a method, if that only passed the member on. */
  usedAt: optional(index),
  /** Index into `classes`. */
  class: index,
  member: text,
  /** `absent` also stands for a private member that is not installed. */
  found: picklist(['absent', 'undefined', 'null']),
  count: positive,
  /** A construction that took the same steps as this object's, or else the class's latest. */
  construction: optional(index),
  /** The sites that declare or assign the member: fields, parameter properties and writes. */
  declarations: array(index),
  /**
   * The fields and writes that every run of their constructor carries out, and whose members this
   * object lacks all the same. Their owners' constructors did not run for it.
   */
  lacks: optional(array(index)),
  /** The async methods that would assign the member, and had not been called on any object. */
  uncalled: optional(array(index)),
  /** The instrumented functions that were running, outermost first. */
  calls: array(Caller),
  /** An exception then left or reached the function that made the read. */
  threw: flag,
  /** What was thrown, if instrumented code or the host saw it. */
  error: optional(Thrown),
  /** The first value that the first such object's member was given afterwards. */
  write: optional(LateWrite),
  test: optional(text),
});
export interface LateUse extends InferOutput<typeof LateUse> {}
