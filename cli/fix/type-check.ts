/** Finds the type errors that edits bring into their files. */
import { dirname, resolve } from 'node:path';
import * as ts from 'typescript';
import { isTypeScript } from '../../tracer/hosts/project/paths.ts';
import { tsconfigOf } from '../../tracer/hosts/project/tsconfig.ts';
import type { Edited, Source, Workspace } from './workspace.ts';

interface Settings {
  options: ts.CompilerOptions;
  /** The project's own declaration files, which may declare globals. */
  declarations: string[];
}

const DEFAULTS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  jsx: ts.JsxEmit.Preserve,
};

function settingsFor(file: string): Settings {
  const tsconfig = tsconfigOf(file);
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const parsed = tsconfig && ts.getParsedCommandLineOfConfigFile(tsconfig.path, {}, host);
  // `strict` and `types` have the defaults of older TypeScript, which a project may rely on.
  const older = { strict: tsconfig?.compilerOptions.strict, types: ['*'] };
  return {
    options: { ...older, ...(parsed?.options ?? DEFAULTS), allowJs: true, noEmit: true },
    declarations: parsed?.fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name)) ?? [],
  };
}

export class TypeChecker {
  readonly #workspace: Workspace;
  /** By tsconfig, or by folder without one. */
  readonly #projects = new Map<string, Settings & { parsed: Map<string, ts.SourceFile> }>();
  readonly #originalErrors = new Map<string, string[]>();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  /** The first error that an edited file has and its original had not. */
  newError(edited: Edited): string | undefined {
    const sources = [...edited.keys()].map((path) => this.#workspace.source(path)!);
    const texts = new Map(sources.map(({ file, path }) => [file, edited.get(path)!]));
    const [errorsAfter, errorsBefore] = [
      this.#checker(sources, texts),
      this.#checker(sources, new Map()),
    ];
    for (const source of sources) {
      const errors = errorsAfter(source);
      if (errors.length === 0) continue;
      if (!this.#originalErrors.has(source.path)) {
        this.#originalErrors.set(source.path, errorsBefore(source));
      }
      const old = [...this.#originalErrors.get(source.path)!];
      for (const error of errors) {
        if (!old.includes(error)) return `${source.path} would have a new type error, ${error}`;
        old.splice(old.indexOf(error), 1);
      }
    }
    return undefined;
  }

  /** Lists a source's errors, with `texts` in place of the files on disk. */
  #checker(sources: Source[], texts: Map<string, string>): (source: Source) => string[] {
    const programs = new Map<string, ts.Program>();
    const projectOf = ({ file }: Source): string => tsconfigOf(file)?.path ?? dirname(file);
    return (source) => {
      const key = projectOf(source);
      if (!this.#projects.has(key)) {
        this.#projects.set(key, { ...settingsFor(source.file), parsed: new Map() });
      }
      const { options, declarations, parsed } = this.#projects.get(key)!;
      if (!isTypeScript(source.file) && !options.checkJs && !source.text.includes('@ts-check')) {
        return [];
      }
      if (!programs.has(key)) {
        const host = ts.createCompilerHost(options);
        const { getSourceFile } = host;
        host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
        host.getSourceFile = (name, version) => {
          const text = texts.get(resolve(name));
          if (text !== undefined) return ts.createSourceFile(name, text, version);
          const file = parsed.get(name) ?? getSourceFile(name, version);
          if (file) parsed.set(name, file);
          return file;
        };
        const roots = sources.filter((each) => projectOf(each) === key).map(({ file }) => file);
        programs.set(key, ts.createProgram([...declarations, ...roots], options, host));
      }
      const program = programs.get(key)!;
      const file = program.getSourceFile(source.file);
      return [
        ...program.getSyntacticDiagnostics(file),
        ...program.getSemanticDiagnostics(file),
      ].map(
        ({ code, messageText }) =>
          `TS${code}: ${ts.flattenDiagnosticMessageText(messageText, '\n').split('\n')[0]}`,
      );
    };
  }
}
