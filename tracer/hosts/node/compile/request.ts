import type { SourceMap } from '../../shared/source-maps.ts';
import type { CompilerOptions, Fields } from '../../shared/tsconfig.ts';

export type ModuleFormat = 'module' | 'commonjs';

export interface Lowering {
  options: CompilerOptions;
  /** The tsconfig that the options come from, to be checked. */
  tsconfig?: string;
  /**
   * `prefer-commonjs`: unless the file needs to be an ES module. `detect`: by its syntax.
   * `preserve`: imports and JSX stay, as another compiler follows.
   */
  format: ModuleFormat | 'prefer-commonjs' | 'detect' | 'preserve';
}

/** What to do with one file. */
export interface CompileOptions {
  root: string;
  file: string;
  /** The path in the trace. */
  filename: string;
  instrument: boolean;
  /** How the fields will be lowered, if that is certain. */
  fields?: Fields;
  /** The program has source maps on, so its stack traces follow the file's own map. */
  followsMaps: boolean;
  lowering?: Lowering;
}

export interface CompileRequest extends CompileOptions {
  source: string;
  inputMap?: SourceMap;
}

export interface Compiled {
  /** With an inline source map. Left out if the file runs as it is. */
  code?: string;
  format?: ModuleFormat;
  /** Why the file is not instrumented. */
  problem?: { message: string; syntax: boolean };
  /** Other files that the result depends on, each with its stamp. */
  dependencies: Record<string, string>;
}

/** Set in a source map whose positions are those that the untraced program shows. */
export const PLAIN_MAP = 'x_initrace_plain';
