import type { Problem } from '../program.ts';

/** A name in another module: an export, or `*` for the whole namespace. */
export interface Import {
  from: string;
  name: string;
}

/** How a module is tied to the others. Paths are resolved. */
export interface Links {
  /** The modules to evaluate first, in order. */
  dependencies: string[];
  /** By local name. */
  imports: [string, Import][];
  /** By exported name: a local name, or another module's export. */
  exports: [string, string | Import][];
  /** The modules of its `export * from`. */
  stars: string[];
}

/** A file as JavaScript, with its imports and exports taken out. */
export interface CompiledModule extends Links {
  path: string;
  code: string;
  /** Source maps as JSON, to follow in order from `code` back to the user's text. */
  maps: string[];
}

export interface Compilation {
  modules: CompiledModule[];
  /** If there is one, the program cannot run. */
  problems: Problem[];
}

/** The function that compiled code calls in each round of each loop. */
export const LOOP_HOOK = '__playgroundLoop';
