/** The part of the format that goes on after construction. */

/** A function that was running. */
export interface Caller {
  /** A function, method, accessor, constructor or field site. */
  site: number;
  /** An async function that had come back from an `await`. Nothing called it in this turn. */
  resumed?: true;
}

/**
 * A member of a finished object is used while it holds nothing. There is one record for each site,
 * member and class. It is made only if one of the object's classes, or the class that the use stands
 * in, declares or assigns the member, and instrumented code has not cleared it on that object.
 */
export interface LateUse {
  /** A `read` site. For a `scan` site, the member is a bare field that the scan saw. */
  site: number;
  /** The read of a getter or a method, if that only passed the member on. */
  usedAt?: number;
  /** Index into `classes`. */
  class: number;
  member: string;
  /** `absent` also stands for a private member that is not installed. */
  found: 'absent' | 'undefined' | 'null';
  count: number;
  /** A construction that took the same steps as this object's, or else the class's latest. */
  construction?: number;
  /** The sites that declare or assign the member: fields, parameter properties and writes. */
  declarations: number[];
  /**
   * The fields and writes that every run of their constructor carries out, and whose members this
   * object lacks all the same. Their owners' constructors did not run for it.
   */
  lacks?: number[];
  /** The instrumented functions that were running, outermost first. */
  calls: Caller[];
  /** An exception then left or reached the function that made the read. */
  threw?: true;
  /** What was thrown, if instrumented code or the host saw it. */
  error?: { name: string; message: string };
  /** The first value that the first such object's member was given afterwards. */
  write?: LateWrite;
  test?: string;
}

export interface LateWrite {
  /** Left out if code that is not instrumented made it. */
  site?: number;
  value: string;
  calls: Caller[];
  /** It came before the code that made the read had given way to the event loop or an `await`. */
  sameTurn?: true;
}
