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
    options: { ...older, ...own, allowJs: true, noEmit: true },
    projectReferences: parsed?.projectReferences,
  };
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

  /** `texts` are by absolute path. */
  newError(texts: Map<string, string>): { file: string; error: string } | undefined {
    if (!this.#reaches([...texts.keys()])) return undefined;
    const program = this.#programWith(texts);
    for (const file of program.getSourceFiles()) {
      // A workspace's package is reached through node_modules, but lies outside it.
      if (file.fileName.includes('/node_modules/') || program.isSourceFileDefaultLibrary(file))
        continue;
      const errors = errorsOf(program, file.fileName);
      if (errors.length === 0) continue;
      this.#original ??= this.#programWith(new Map());
      const error = firstMissing(errors, errorsOf(this.#original, file.fileName));
      if (error) return { file: resolve(file.fileName), error };
    }
    return undefined;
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
    for (const compilation of this.#compilationsFor(texts)) {
      const found = compilation.newError(texts);
      if (found)
        return `${tracePath(root, found.file)} would have a new type error, ${found.error}`;
    }
    return undefined;
  }

  *#compilationsFor(texts: Map<string, string>): Generator<Compilation> {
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
      yield this.#compilations.get(key)!;
    }
  }
}
