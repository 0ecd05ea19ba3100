/** Finds the type errors that edits bring into any file of the project. */
import { resolve } from 'node:path';
import * as ts from 'typescript';
import { firstMissing } from '../../tracer/fixes/proof/harm.ts';
import { isTypeScript, tracePath } from '../../tracer/hosts/project/paths.ts';
import { tsconfigOf, type Tsconfig } from '../../tracer/hosts/project/tsconfig.ts';
import { appendTo } from '../../tracer/trace/lists.ts';
import type { Edited, Workspace } from './workspace.ts';

type Settings = Pick<ts.CreateProgramOptions, 'rootNames' | 'options' | 'projectReferences'>;

const DEFAULTS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  jsx: ts.JsxEmit.Preserve,
};

/** Declarations are emitted only into memory, and only of the edited files. */
const FOR_DECLARATIONS: ts.CompilerOptions = {
  declaration: true,
  emitDeclarationOnly: true,
  declarationMap: false,
  noEmit: false,
  noEmitOnError: false,
  removeComments: true,
  stripInternal: false,
};

const isKnown = (options: object): boolean =>
  ts.convertCompilerOptionsFromJson(options, '.').errors.length === 0;

/** A later TypeScript has `es2026`, which ours calls `esnext`. */
function forOurVersion({ lib, target }: Tsconfig['compilerOptions']): ts.CompilerOptions {
  const libs = lib?.map((name) => (isKnown({ lib: [name] }) ? name : 'esnext'));
  const known = { ...(libs && { lib: libs }), ...(!isKnown({ target }) && { target: 'esnext' }) };
  return ts.convertCompilerOptionsFromJson(known, '.').options;
}

/** `files` belong to the tsconfig, whether or not it lists them. */
function settingsFor(tsconfig: Tsconfig | undefined, files: string[]): Settings {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const parsed = tsconfig && ts.getParsedCommandLineOfConfigFile(tsconfig.path, {}, host);
  // `strict` and `types` have the defaults of older TypeScript, which a project may rely on.
  const older = { strict: tsconfig?.compilerOptions.strict, types: ['*'] };
  const own = parsed ? { ...parsed.options, ...forOurVersion(tsconfig.compilerOptions) } : DEFAULTS;
  return {
    rootNames: [...(parsed?.fileNames ?? []), ...files],
    options: { ...older, ...own, ...FOR_DECLARATIONS, allowJs: true },
    projectReferences: parsed?.projectReferences,
  };
}

interface FileError {
  file: string;
  message: string;
}

/** The files that one tsconfig compiles. */
class Compilation {
  readonly #settings: Settings;
  readonly #parsed = new Map<string, ts.SourceFile | undefined>();
  #original?: ts.Program;
  #sources?: ts.Program;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** Most of a program is the standard library and `@types`, and neither leads to an edited file. */
  #reaches(files: string[]): boolean {
    if (files.some((file) => this.#settings.rootNames.includes(file))) return true;
    this.#sources ??= this.#programWith(new Map(), { noLib: true, types: [] });
    return files.some((file) => this.#sources!.getSourceFile(file));
  }

  /** `texts` are by absolute path. `mayAffectOthers`: a file that imports them could notice. */
  check(texts: Map<string, string>): { error?: FileError; mayAffectOthers: boolean } {
    const edited = [...texts.keys()];
    if (!this.#reaches(edited)) return { mayAffectOthers: true };
    const program = this.#programWith(texts);
    const original = (this.#original ??= this.#programWith(new Map()));
    // As in an incremental build, only a change to a file's declarations reaches other files.
    const mayAffectOthers = edited.some((file) => {
      const declarations = declarationsOf(program, file);
      return declarations === undefined || declarations !== declarationsOf(original, file);
    });
    // A workspace's package is reached through node_modules, but lies outside it.
    const isOwn = (file: ts.SourceFile): boolean =>
      !file.fileName.includes('/node_modules/') && !program.isSourceFileDefaultLibrary(file);
    const others = mayAffectOthers ? program.getSourceFiles().filter(isOwn) : [];
    for (const file of new Set([...edited, ...others.map(({ fileName }) => resolve(fileName))])) {
      const errors = errorsOf(program, file);
      const message = errors.length > 0 && firstMissing(errors, errorsOf(original, file));
      if (message) return { error: { file, message }, mayAffectOthers };
    }
    return { mayAffectOthers };
  }

  #programWith(texts: Map<string, string>, overrides?: ts.CompilerOptions): ts.Program {
    const host = ts.createCompilerHost(this.#settings.options);
    const { getSourceFile } = host;
    host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
    host.getSourceFile = (name, version) => {
      const text = texts.get(resolve(name));
      if (text !== undefined) return ts.createSourceFile(name, text, version);
      if (!this.#parsed.has(name)) this.#parsed.set(name, getSourceFile(name, version));
      return this.#parsed.get(name);
    };
    // The declarations that a referenced project has built lack the edits.
    Object.assign(host, { useSourceOfProjectReferenceRedirect: () => true });
    return ts.createProgram({
      ...this.#settings,
      options: { ...this.#settings.options, ...overrides },
      host,
    });
  }
}

/** Its lines in order of their text, since members may have changed places. */
function declarationsOf(program: ts.Program, name: string): string | undefined {
  const file = program.getSourceFile(name);
  let text: string | undefined;
  if (file) program.emit(file, (_, written) => (text = written), undefined, true);
  return text?.split('\n').sort().join('\n');
}

function errorsOf(program: ts.Program, name: string): string[] {
  const file = program.getSourceFile(name);
  const all = file && [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ];
  return (all ?? []).map(
    ({ code, messageText }) =>
      `TS${code}: ${ts.flattenDiagnosticMessageText(messageText, '\n').split('\n')[0]}`,
  );
}

export class TypeChecker {
  readonly #workspace: Workspace;
  /** By the path of the tsconfig, and the files that it is given besides its own. */
  readonly #compilations = new Map<string, Compilation>();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  /** The first error that a file has with the edits and had not without them. */
  newError(edited: Edited): string | undefined {
    const { root } = this.#workspace;
    const texts = new Map(
      [...edited].map(([path, text]) => [this.#workspace.source(path)!.file, text]),
    );
    let isContained = false;
    for (const [compilation, files] of this.#compilationsFor(texts)) {
      if (isContained && !files.some((file) => texts.has(file))) break;
      const { error, mayAffectOthers } = compilation.check(texts);
      if (error)
        return `${tracePath(root, error.file)} would have a new type error, ${error.message}`;
      isContained ||= !mayAffectOthers;
    }
    return undefined;
  }

  /** Those of the edited files come first. */
  *#compilationsFor(texts: Map<string, string>): Generator<[Compilation, files: string[]]> {
    const byTsconfig = new Map<Tsconfig | undefined, string[]>();
    for (const file of new Set([...texts.keys(), ...this.#workspace.files])) {
      try {
        const tsconfig = tsconfigOf(file);
        const isChecked =
          isTypeScript(file) ||
          tsconfig?.compilerOptions.checkJs ||
          texts.get(file)?.includes('@ts-check');
        if (isChecked) appendTo(byTsconfig, tsconfig, file);
      } catch (error) {
        // A broken tsconfig among a project's fixtures checks nothing.
        if (texts.has(file)) throw error;
      }
    }
    for (const [tsconfig, files] of byTsconfig) {
      const key = JSON.stringify([tsconfig?.path, files.toSorted()]);
      if (!this.#compilations.has(key)) {
        this.#compilations.set(key, new Compilation(settingsFor(tsconfig, files)));
      }
      yield [this.#compilations.get(key)!, files];
    }
  }
}
