import type { Follow } from '../../transform/options.ts';
import type { SourceMap } from '../source-maps/source-maps.ts';
import type { CompilerOptions, Fields } from '../project/tsconfig.ts';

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
  /** Lowers the fields so far that the compiler which follows has no choice left. */
  withoutFields?: boolean;
}

/** What to do with one file. */
export interface CompileOptions {
  root: string;
  file: string;
  /** The path in the trace. */
  filename: string;
  instrument: boolean;
  follow?: Follow | undefined;
  /** How the fields will be lowered, if that is certain. */
  fields?: Fields;
  /** The program has source maps on, so its stack traces follow the file's own map. */
  followsMaps: boolean;
  lowering?: Lowering;
  /** Whether to keep the site table, and the source map, out of the text that V8 parses. */
  separateTable?: boolean;
  separateMap?: boolean;
  withMappings?: boolean;
  /** A compiler that follows may check types. */
  typeChecked?: boolean;
}

export interface CompileRequest extends CompileOptions {
  source: string;
  inputMap?: SourceMap;
}

export interface Compiled {
  /** Left out if the file runs as it is. It ends in its source map, unless that is separate. */
  code?: string;
  /** As UTF-8, since a run decodes few of them. The table lacks its text if that is the source. */
  table?: Uint8Array;
  map?: Uint8Array;
  /** In place of a separate `map`, for a file that was only instrumented: its `PackedSplices`. */
  splices?: Uint8Array;
  /** What the code calls its table. */
  id?: string;
  /** Those of `instrument()`'s `ownMap`, if asked for. */
  mappings?: string;
  format?: ModuleFormat;
  /** Why the file is not instrumented. */
  problem?: { message: string; syntax: boolean };
  /** Other files that the result depends on, each with its stamp. */
  dependencies: Record<string, string>;
}

/** Set in a source map whose positions are those that the untraced program shows. */
export const PLAIN_MAP = 'x_initrace_plain';

/** Stands for a separate map: Node looks for an uncaught error's map only if its file names one. */
export const MAP_PLACEHOLDER = '\n//# sourceMappingURL=initrace:on-demand\n';
