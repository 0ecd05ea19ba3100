/** The part of the format that is about loading files. */
import { array, object, optional, picklist, type InferOutput } from 'valibot';
import { Caller } from './late-use.ts';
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
  kind: picklist(['class', 'enum', 'variable']),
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
  /** The variables, enums and classes that its top level declares. */
  declares: array(Declared),
});
export interface LoadedModule extends InferOutput<typeof LoadedModule> {}

/** The instrumented modules of one process, in the order in which their top levels started. */
export const LoadOrder = object({
  modules: array(LoadedModule),
});
export interface LoadOrder extends InferOutput<typeof LoadOrder> {}

export const Fault = object({
  /** A `this` or `class-use` site. */
  site: index,
  /**
   * `uninitialized`: evaluating it threw a ReferenceError. `empty`: it is an object without members,
   * as `require` gives in a cycle. For an import, only the order of the modules tells whether
   * `undefined` or `empty` was a mistake.
   */
  found: picklist(['uninitialized', 'undefined', 'empty']),
  /** Index into `loadOrders`, and when it first happened there. */
  loadOrder: optional(index),
  time: optional(index),
  /** The instrumented functions that were running, outermost first. */
  calls: optional(array(Caller)),
  count: positive,
  test: optional(text),
});
export interface Fault extends InferOutput<typeof Fault> {}
