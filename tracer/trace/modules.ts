/** The part of the format that is about loading files. */

/** A class or constructor function in the text of an instrumented file that was loaded. */
export interface LoadedClass {
  name: string;
  path: string;
  line: number;
  /** Its constructor ran, for an object of its own or of a subclass. */
  constructed?: true;
}

/** The instrumented modules of one process, in the order in which their top levels started. */
export interface LoadOrder {
  modules: LoadedModule[];
}

/**
 * Times count events in the process: starts, ends and faults. A CommonJS module starts before those
 * that it requires; an ES module starts after those that it imports, so one that waits is not listed.
 */
export interface LoadedModule {
  path: string;
  start: number;
  /** Left out if its top level threw, or was still running. */
  end?: number;
  /** Its imports, re-exports and `require` calls, in the order of the text. `name` is the specifier. */
  imports: NamedLine[];
  /** The variables, enums and classes that its top level declares. */
  declares: Declared[];
}

export interface NamedLine {
  name: string;
  line: number;
  column: number;
}

export interface Declared extends NamedLine {
  kind: 'class' | 'enum' | 'variable';
}
