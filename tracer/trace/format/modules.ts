/** The part of the format that is about loading files. */
import { array, object, optional, picklist, type InferOutput } from 'valibot';
import { Thrown } from './construction.ts';
import { Caller, LateWrite } from './late-use.ts';
import { flag, index, positive, text } from './parts.ts';

/** A class or constructor function in the text of an instrumented file that was loaded. */
export const LoadedClass = object({
  name: text,
  path: text,
  line: positive,
  /** Its constructor ran, for an object of its own or of a subclass. */
  constructed: flag,
});
export interface LoadedClass extends InferOutput<typeof LoadedClass> {}

export const NamedLine = object({
  name: text,
  line: positive,
  column: positive,
});
export interface NamedLine extends InferOutput<typeof NamedLine> {}

export const Declared = object({
  ...NamedLine.entries,
  /** `export` is any other name that it may export, and `module.exports` where that is assigned. */
  kind: picklist(['class', 'enum', 'variable', 'export']),
});
export interface Declared extends InferOutput<typeof Declared> {}

/**
 * Times count events in the process: starts, ends and faults. A CommonJS module starts before those
 * that it requires; an ES module starts after those that it imports, so one that waits is not listed.
 */
export const LoadedModule = object({
  path: text,
  start: index,
  /** Left out if its top level threw, or was still running. */
  end: optional(index),
  /** Its imports, re-exports and `require` calls, in the order of the text. `name` is the specifier. */
  imports: array(NamedLine),
  /** What its top level declares. */
  declares: array(Declared),
});
export interface LoadedModule extends InferOutput<typeof LoadedModule> {}

/** The instrumented modules of one process, in the order in which their top levels started. */
export const LoadOrder = object({
  modules: array(LoadedModule),
});
export interface LoadOrder extends InferOutput<typeof LoadOrder> {}

export const Fault = object({
  /** A `this` or `class-use` site. A `constructor`: a TypeError came while its object had yet to run its base. */
  site: index,
  /**
   * `uninitialized`: evaluating it threw a ReferenceError. `empty`: it is an object without members,
   * as `require` gives in a cycle. For an import, only the order of the modules tells whether
   * `undefined` or `empty` was a mistake.
   */
  found: picklist(['uninitialized', 'undefined', 'null', 'empty']),
  /** Index into `loadOrders`, and when it first happened there. */
  loadOrder: optional(index),
  time: optional(index),
  /** The instrumented functions that were running, outermost first. */
  calls: optional(array(Caller)),
  /** The variable's own declaration was working out its value. */
  inOwnValue: flag,
  /** For a variable that starts with nothing: the `write` sites of its declaration and its assignments. */
  variable: optional(index),
  assignments: optional(array(index)),
  /** For `process.env.NAME`, which is recorded only if it is set later. */
  name: optional(text),
  /** The first value that either got, and its time in the load order. An environment's value is never kept. */
  write: optional(LateWrite),
  writeTime: optional(index),
  /** That value equals the site's `operand`. */
  isOperand: flag,
  /** The environment variable was taken away again. */
  undone: flag,
  /** The site ran again once the value was there. */
  ranAgain: flag,
  /** The value was passed on or returned, and an exception followed. */
  threw: flag,
  error: optional(Thrown),
  count: positive,
  test: optional(text),
});
export interface Fault extends InferOutput<typeof Fault> {}
