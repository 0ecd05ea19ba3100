export interface SourceMap {
  version: number;
  file?: string | null | undefined;
  sourceRoot?: string | undefined;
  sources: (string | null)[];
  sourcesContent?: (string | null)[] | undefined;
  ignoreList?: number[] | undefined;
  names: string[];
  mappings: string;
}

/** What `initrace why` asks of a file. */
export interface Follow {
  /** Such as `Tags.cache`. Without it only writes by key get hooks, which serve for any name. */
  name?: string | undefined;
  /** The file gets no other hooks, as it is traced for nothing else. */
  only?: boolean | undefined;
}

export interface TransformOptions {
  /** The folder that paths in the trace are relative to. The working folder by default. */
  root?: string | undefined;
  /**
   * How the project's compiler will lower this file's fields, if that is certain. It changes no
   * semantics; it spares some derived classes a private marker field.
   */
  fields?: 'define' | 'assign' | undefined;
  /** The map of a file that is itself compiled. Positions then point into its sources. */
  inputMap?: SourceMap | string | undefined;
}
