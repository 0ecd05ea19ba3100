/** All that the predictor needs of a file system. Paths are those that the trace will have. */
export type Fields = 'define' | 'assign';

/** How the project's compiler treats a file. */
export interface FileSettings {
  fields: Fields;
  /** The target is below ES2022, so parameter properties come before fields under either semantics. */
  lowersFields?: boolean;
  /** Its imports become `require` calls, which give `undefined` in a cycle where an import throws. */
  commonJs?: boolean;
  experimentalDecorators?: boolean;
  emitDecoratorMetadata?: boolean;
  /** An import stays although only types are taken from it. */
  verbatimModuleSyntax?: boolean;
}

export interface ProjectHost {
  read(path: string): string | undefined;
  resolve(specifier: string, from: string): string | undefined;
  /** Other files are followed too, but have no steps and no findings, as in a run. */
  isTraced(path: string): boolean;
  settingsOf(path: string): FileSettings;
}

const ENDINGS = ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs'];

/** A project that is only these texts, by path. */
export function memoryHost(
  files: Record<string, string>,
  settings: Partial<FileSettings> = {},
): ProjectHost {
  return {
    read: (path) => (Object.hasOwn(files, path) ? files[path] : undefined),
    resolve(specifier, from) {
      if (!specifier.startsWith('.')) return undefined;
      const path = decodeURIComponent(new URL(specifier, `file:///${from}`).pathname.slice(1));
      const stems = [path.replace(/\.[cm]?jsx?$/, ''), `${path}/index`.replace(/(^|\/)\//, '$1')];
      const candidates = stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending));
      return [path, ...candidates].find((candidate) => Object.hasOwn(files, candidate));
    },
    isTraced: () => true,
    settingsOf: () => ({ fields: 'define', ...settings }),
  };
}
