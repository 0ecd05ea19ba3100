/** The files that have been read, and how they import each other. It outlasts a prediction. */
import * as ts from 'typescript';
import { InputError } from '../../trace/input-error.ts';
import type { ProjectHost } from '../host.ts';
import { isComponentFile } from './components.ts';
import { type Imported, importsOf, type Meaning } from './exports.ts';
import { isInFunction, Source } from './source.ts';

/** A package's file that is larger is a bundle, and takes longer to parse than it is worth. */
const MAX_PACKAGE_FILE_LENGTH = 2_000_000;

/** Where an imported name comes from. */
export interface Origin {
  /** The modules that pass it on, and last the one that has it. */
  paths: string[];
  /** Its local name there, if that is an ES module which has been read. Otherwise `imported` says. */
  local?: string;
  imported?: Imported;
  meaning: Meaning;
}

/** An import that a compiler keeps. */
export interface Request {
  node: ts.Statement;
  specifier: string;
  path: string | undefined;
}

export class Sources {
  /** By path, why a file could not be read. */
  readonly errors = new Map<string, string>();
  readonly #texts = new Map<string, string>();
  readonly #sources = new Map<string, Source | undefined>();
  readonly #byFile = new WeakMap<ts.SourceFile, Source>();
  readonly #resolved = new Map<string, string | undefined>();
  readonly #origins = new Map<string, Map<string, Origin | undefined>>();
  readonly #requests = new Map<string, Request[]>();
  /** Rises when the imports between files may have changed. */
  revision = 0;

  constructor(readonly host: ProjectHost) {}

  setText(path: string, text: string | undefined): void {
    if (text === undefined ? !this.#texts.delete(path) : this.#texts.get(path) === text) return;
    if (text !== undefined) this.#texts.set(path, text);
    if (!this.#sources.has(path)) return;
    const outline = (): string => {
      const source = this.get(path);
      return JSON.stringify(source && [source.names, this.edgesOf(source)], (_, value) =>
        value instanceof Map ? [...value] : value,
      );
    };
    const before = outline();
    for (const cache of [this.#sources, this.errors, this.#requests]) cache.delete(path);
    if (outline() === before) return;
    for (const cache of [this.#origins, this.#requests, this.#resolved]) cache.clear();
    this.revision++;
  }

  get(path: string): Source | undefined {
    if (!this.#sources.has(path)) this.#sources.set(path, this.#read(path));
    return this.#sources.get(path);
  }

  get parsed(): Source[] {
    return [...this.#sources.values()].filter((source) => source !== undefined);
  }

  of(node: ts.Node): Source {
    return this.#byFile.get(node.getSourceFile())!;
  }

  #read(path: string): Source | undefined {
    const { host } = this;
    if (!/\.([cm]?[jt]sx?|vue|svelte)$/.test(path) || /\.d\.[cm]?ts$/.test(path)) return undefined;
    const isTraced = host.isTraced(path);
    const text = (this.#texts.get(path) ?? host.read(path))?.replace(/^\uFEFF/, '');
    if (text === undefined || (!isTraced && text.length > MAX_PACKAGE_FILE_LENGTH))
      return undefined;
    try {
      const source = new Source(path, text, isTraced, host.settingsOf(path));
      this.#byFile.set(source.file, source);
      return source;
    } catch (error) {
      if (!(error instanceof InputError) && !(error instanceof RangeError)) throw error;
      const reason = error instanceof InputError ? error.message : `${path}: it nests too deeply`;
      if (isTraced) this.errors.set(path, reason);
      return undefined;
    }
  }

  resolve(specifier: string, from: string): string | undefined {
    const key = `${from}\n${specifier}`;
    if (!this.#resolved.has(key)) this.#resolved.set(key, this.host.resolve(specifier, from));
    return this.#resolved.get(key);
  }

  /** Whether the file is read as soon as it is imported. A package's is read only when the walk needs it. */
  isAtHand(path: string | undefined, specifier: string, from: Source): path is string {
    return (
      path !== undefined &&
      (this.host.isTraced(path) || (!from.isTraced && specifier.startsWith('.')))
    );
  }

  originOf(from: Source, imported: Imported): Origin | undefined {
    const path = this.resolve(imported.from, from.path);
    const source = this.isAtHand(path, imported.from, from) ? this.get(path) : undefined;
    if (!source?.isEsModule || imported.name === '*')
      return { paths: [], imported, meaning: 'value' };
    const origin = this.exportOf(source, imported.name);
    return origin && { ...origin, paths: [source.path, ...origin.paths] };
  }

  /** `paths` does not start with the source's own. Undefined if no value has that name. */
  exportOf(source: Source, name: string): Origin | undefined {
    let known = this.#origins.get(source.path);
    if (!known) this.#origins.set(source.path, (known = new Map()));
    if (known.has(name)) return known.get(name);
    // Barrels may export each other.
    known.set(name, undefined);
    const origin = this.#search(source, name);
    known.set(name, origin);
    return origin;
  }

  #search(source: Source, name: string): Origin | undefined {
    const { exports, imports, locals, stars } = source.names;
    const target = exports.get(name);
    if (typeof target === 'object') return this.originOf(source, target);
    if (target !== undefined) {
      const imported = imports.get(target);
      if (imported && (locals.get(target) ?? 'type') === 'type')
        return this.originOf(source, imported);
      return { paths: [], local: target, meaning: locals.get(target) ?? 'type' };
    }
    let best: Origin | undefined;
    for (const from of name === 'default' ? [] : stars) {
      const origin = this.originOf(source, { from, name });
      if (origin?.local !== undefined && origin.meaning !== 'type') return origin;
      if (origin && !best?.local) best = origin;
    }
    return best;
  }

  /** Whether a type's name stands for one of the project's classes. */
  isClass(source: Source, name: ts.Identifier): boolean {
    const imported = source.names.imports.get(name.text);
    return (
      (imported ? this.originOf(source, imported)?.meaning : source.names.locals.get(name.text)) ===
      'class'
    );
  }

  #isKept(
    source: Source,
    node: ts.ImportDeclaration | ts.ExportDeclaration,
    from: string,
  ): boolean {
    const keepsAll =
      !source.isTypeScript || source.settings.verbatimModuleSyntax || isComponentFile(source.path);
    const meaningOf = (imported: Imported): Meaning =>
      this.originOf(source, imported)?.meaning ?? 'type';
    const isValue = (imported: Imported): boolean =>
      ['class', 'value'].includes(meaningOf(imported));
    if (ts.isExportDeclaration(node)) {
      const { isTypeOnly, exportClause: clause } = node;
      if (isTypeOnly || keepsAll || !clause || !ts.isNamedExports(clause)) return !isTypeOnly;
      return clause.elements.some(
        (each) =>
          !each.isTypeOnly && isValue({ from, name: (each.propertyName ?? each.name).text }),
      );
    }
    if (!node.importClause || keepsAll) return !node.importClause?.phaseModifier;
    const { values, metadata } = source.contents;
    return importsOf(node).some(([local, imported]) =>
      values.has(local)
        ? isValue(imported)
        : metadata.has(local) && meaningOf(imported) === 'class',
    );
  }

  requestsOf(source: Source): Request[] {
    let requests = this.#requests.get(source.path);
    if (requests) return requests;
    requests = source.file.statements.flatMap((node) => {
      if (!ts.isImportDeclaration(node) && !ts.isExportDeclaration(node)) return [];
      const specifier = (node.moduleSpecifier as ts.StringLiteral | undefined)?.text;
      if (specifier === undefined || !this.#isKept(source, node, specifier)) return [];
      return { node, specifier, path: this.resolve(specifier, source.path) };
    });
    this.#requests.set(source.path, requests);
    return requests;
  }

  /** The traced files that loading a file loads, in order, and those that it may load later. */
  edgesOf(source: Source): { now: string[]; later: string[] } {
    const required = source.bindings.imports.filter(
      ({ parent }) => !ts.isImportDeclaration(parent) && !ts.isExportDeclaration(parent),
    );
    const traced = (specifiers: string[]): string[] =>
      specifiers
        .map((specifier) => this.resolve(specifier, source.path))
        .filter((path): path is string => path !== undefined && this.host.isTraced(path));
    const textsOf = (isLater: boolean): string[] =>
      required.filter((node) => isInFunction(node) === isLater).map(({ text }) => text);
    return {
      now: traced([
        ...this.requestsOf(source).map(({ specifier }) => specifier),
        ...textsOf(false),
      ]),
      later: traced([...textsOf(true), ...source.contents.deferred]),
    };
  }
}
