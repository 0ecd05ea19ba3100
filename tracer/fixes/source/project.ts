/** The sources of a trace, parsed, with their names resolved as far as those sources reach. */
import * as ts from 'typescript';
import { heritageOf } from '../../syntax/class-members.ts';
import { unwrap } from '../../syntax/nodes.ts';
import { descendants } from '../../syntax/surroundings.ts';
import type { Trace } from '../../trace/format.ts';
import { commonSource } from '../../trace/masked-source.ts';
import { groupBy } from '../../analysis/compare/pair-up.ts';
import type { Finding, Location } from '../../analysis/finding.ts';
import { refuse } from '../change.ts';
import { offsetsIn } from '../edit.ts';
import { isInstalled } from './editable.ts';
import { filesNeeded } from './files-needed.ts';
import { resolveImport } from './resolve-import.ts';

const SCRIPT_ENDING = /\.(?:[cm]?[jt]s|[jt]sx)$/;

/** Enough of the standard library to name the types of common initializers. */
const LIBRARY = `
interface Array<T> { length: number; [index: number]: T; join(separator?: string): string }
interface ReadonlyArray<T> { readonly length: number; readonly [index: number]: T }
interface String { length: number; trim(): string; toUpperCase(): string; toLowerCase(): string }
interface RegExp {}
interface Promise<T> { then(next: (value: T) => void): unknown }
declare class Date { static now(): number; toISOString(): string }
declare class Set<T = any> { constructor(values?: readonly T[]) }
declare class Map<K = any, V = any> { constructor(entries?: readonly (readonly [K, V])[]) }
declare const Math: { [name in 'random' | 'min' | 'max' | 'floor' | 'ceil' | 'round']: (...values: number[]) => number };
`;
const LIBRARY_NAME = '/lib.d.ts';

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  moduleDetection: ts.ModuleDetectionKind.Force,
  jsx: ts.JsxEmit.Preserve,
  allowJs: true,
  strict: true,
  noLib: true,
  types: [],
};

/** A source adds a file, or shows what the trace masks. A path that ran with two texts has none. */
function textsOf({ files }: Trace, sources: Map<string, string>): Map<string, string> {
  const texts = new Map(sources);
  for (const [path, versions] of groupBy(
    files.filter(({ text }) => text),
    ({ path }) => path,
  )) {
    const agrees = (text: string | undefined): boolean =>
      text !== undefined && versions.every((each) => commonSource(each.text, text) !== undefined);
    const text = [sources.get(path), versions[0]!.text].find(agrees);
    if (text === undefined) texts.delete(path);
    else texts.set(path, text);
  }
  return texts;
}

export interface ProjectOptions {
  /** The program's files by path, where they are at hand. Those that the trace lacks may rule an edit out. */
  sources?: Map<string, string>;
  /** All that will be planned. With it, only the files that their edits need are parsed. */
  findings?: Finding[];
  /** Names the package that a file belongs to, where manifests are at hand. */
  packageOf?: ((path: string) => string | undefined) | undefined;
}

/** A place is looked up for each class of a file, and finding the lines reads all of its text. */
const offsets = new WeakMap<ts.SourceFile, ReturnType<typeof offsetsIn>>();

/** The last project's files. An editor plans again after each edit, when one of them has changed. */
let parsedBefore = new Map<string, ts.SourceFile>();

export class Project {
  readonly trace: Trace;
  readonly packageOf: ProjectOptions['packageOf'];
  readonly checker: ts.TypeChecker;
  /** By path in the trace. */
  readonly files = new Map<string, ts.SourceFile>();
  readonly #paths = new Map<string, string>();
  readonly #families = new Map<ts.Node, Set<ts.ClassLikeDeclaration>>();
  #bases?: Map<ts.ClassLikeDeclaration, Set<ts.ClassLikeDeclaration>>;
  #nodes?: ts.Node[];

  constructor(trace: Trace, { sources = new Map(), findings, packageOf }: ProjectOptions) {
    this.trace = trace;
    this.packageOf = packageOf;
    const texts = textsOf(trace, sources);
    const roots = findings ? filesNeeded(trace, findings, texts) : new Set(texts.keys());
    // A path such as `../a.ts` means nothing to the compiler, so each file gets a number.
    const names = new Map<string, string>();
    for (const path of texts.keys()) {
      const ending = SCRIPT_ENDING.exec(path)?.[0];
      if (!ending || (isInstalled(path) && !roots.has(path))) continue;
      names.set(path, `/${names.size}${ending}`);
      this.#paths.set(names.get(path)!, path);
    }
    const textOf = (name: string): string | undefined =>
      name === LIBRARY_NAME ? LIBRARY : texts.get(this.#paths.get(name) ?? '');
    const rootNames = [...roots].flatMap((path) => names.get(path) ?? []);
    const program = ts.createProgram([LIBRARY_NAME, ...rootNames], OPTIONS, {
      getSourceFile(name, options) {
        const text = textOf(name);
        if (text === undefined) return undefined;
        const known = parsedBefore.get(name);
        return known?.text === text ? known : ts.createSourceFile(name, text, options, true);
      },
      resolveModuleNameLiterals: (literals, from) =>
        literals.map(({ text }) => {
          const path = resolveImport(text, this.#paths.get(from)!, names, trace.imports);
          const name = path && names.get(path);
          const extension = name && SCRIPT_ENDING.exec(name)![0];
          return { resolvedModule: extension ? { resolvedFileName: name, extension } : undefined };
        }),
      fileExists: (name) => textOf(name) !== undefined,
      readFile: textOf,
      writeFile() {},
      getDefaultLibFileName: () => LIBRARY_NAME,
      getCurrentDirectory: () => '/',
      getCanonicalFileName: (name) => name,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
    });
    parsedBefore = new Map(program.getSourceFiles().map((file) => [file.fileName, file]));
    this.checker = program.getTypeChecker();
    for (const [path, name] of names) {
      const file = program.getSourceFile(name);
      if (file) this.files.set(path, file);
    }
  }

  pathOf(node: ts.Node): string {
    return this.#paths.get(node.getSourceFile().fileName) ?? '';
  }

  /** A node's file and line, for a message. */
  placeOf(node: ts.Node): string {
    const { line } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
    return `${this.pathOf(node)}:${line + 1}`;
  }

  /** The file that a specifier in `from` names. */
  imported(specifier: string, from: ts.Node): ts.SourceFile | undefined {
    const path = resolveImport(specifier, this.pathOf(from), this.files, this.trace.imports);
    return path === undefined ? undefined : this.files.get(path);
  }

  /** Every node of every file. */
  get nodes(): ts.Node[] {
    return (this.#nodes ??= [...this.files.values()].flatMap(descendants));
  }

  /** The innermost node at the start of a place. */
  nodeAt({ file, line, column }: Pick<Location, 'file' | 'line' | 'column'>): ts.Node | undefined {
    const source = this.files.get(file);
    if (!source) return undefined;
    if (!offsets.has(source)) offsets.set(source, offsetsIn(source.text));
    const offset = offsets.get(source)!(line, column);
    const innermost = (node: ts.Node): ts.Node =>
      ts.forEachChild(node, (child) =>
        child.pos <= offset && offset < child.end ? innermost(child) : undefined,
      ) ?? node;
    return innermost(source);
  }

  /** The nearest node of a kind around a place. */
  find<T extends ts.Node>(at: Location, test: (node: ts.Node) => node is T, what: string): T {
    if (!this.files.has(at.file)) {
      refuse(
        SCRIPT_ENDING.test(at.file)
          ? `the trace does not hold the text of ${at.file}`
          : `${at.file} is not a JavaScript or TypeScript file`,
      );
    }
    return (
      ts.findAncestor(this.nodeAt(at), test) ?? refuse(`${at.file}:${at.line} holds no ${what}`)
    );
  }

  fieldAt(at: Location): ts.PropertyDeclaration {
    const member = this.find(at, ts.isClassElement, 'field declaration');
    return ts.isPropertyDeclaration(member) ? member : refuse('it is not declared as a field');
  }

  /** The first name at a place, as in `new Theme()`. */
  nameAt(at: Location): ts.Identifier {
    const expression = this.find(at, ts.isExpression, 'name');
    return (
      descendants(expression).find(ts.isIdentifier) ?? refuse(`${at.file}:${at.line} holds no name`)
    );
  }

  /** The symbol that a name has in its own file. */
  symbolAt(node: ts.Node): ts.Symbol | undefined {
    const { checker } = this;
    const symbol = ts.isShorthandPropertyAssignment(node.parent)
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node);
    return symbol && checker.getExportSymbolOfSymbol(symbol);
  }

  /** Where a name or a member is declared, past any import. */
  declarationsOf(node: ts.Node): ts.Declaration[] {
    const symbol = this.symbolAt(unwrap(node));
    const isAlias = symbol && symbol.flags & ts.SymbolFlags.Alias;
    return (isAlias ? this.checker.getAliasedSymbol(symbol) : symbol)?.declarations ?? [];
  }

  /** The classes that a type stands for. */
  classesOf(type: ts.Type): ts.ClassLikeDeclaration[] {
    const known = this.checker.getBaseConstraintOfType(type) ?? type;
    if (known.isUnionOrIntersection()) return known.types.flatMap((part) => this.classesOf(part));
    return known.getSymbol()?.declarations?.filter(ts.isClassLike) ?? [];
  }

  /** All bases of a class, by its text and, for mixins, by the run. */
  basesOf(owner: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration[] {
    const direct = (this.#bases ??= this.#directBases());
    const found = new Set([owner]);
    for (const each of found) for (const base of direct.get(each) ?? []) found.add(base);
    return [...found].slice(1);
  }

  /** The classes whose code may have one of this class's objects as `this`. */
  familyOf(owner: ts.ClassLikeDeclaration): Set<ts.ClassLikeDeclaration> {
    if (!this.#families.has(owner)) {
      const derived = [...(this.#bases ??= this.#directBases()).keys()];
      const heirs = [owner, ...derived.filter((each) => this.basesOf(each).includes(owner))];
      this.#families.set(owner, new Set(heirs.flatMap((heir) => [heir, ...this.basesOf(heir)])));
    }
    return this.#families.get(owner)!;
  }

  #directBases(): Map<ts.ClassLikeDeclaration, Set<ts.ClassLikeDeclaration>> {
    const { files, sites, classes } = this.trace;
    const bases = new Map<ts.ClassLikeDeclaration, Set<ts.ClassLikeDeclaration>>();
    const add = (heir: ts.ClassLikeDeclaration, base: ts.ClassLikeDeclaration): void =>
      void bases.set(heir, (bases.get(heir) ?? new Set<ts.ClassLikeDeclaration>()).add(base));
    for (const heir of this.nodes.filter(ts.isClassLike)) {
      const heritage = heritageOf(heir)?.expression;
      const type = heritage && this.checker.getTypeAtLocation(heritage);
      for (const base of type ? this.classesOf(type) : []) add(heir, base);
    }
    const known = new Map<number, ts.ClassLikeDeclaration | undefined>();
    const classAt = (index: number): ts.ClassLikeDeclaration | undefined => {
      const site = sites[index]!;
      if (!known.has(index) && !site.es5) {
        const node = this.nodeAt({ ...site, file: files[site.file]!.path });
        known.set(index, ts.findAncestor(node, ts.isClassLike));
      }
      return known.get(index);
    };
    for (const { chain } of classes) {
      const links = chain.flatMap(({ site }) => (site === undefined ? [] : (classAt(site) ?? [])));
      links.slice(1).forEach((heir, index) => add(heir, links[index]!));
    }
    return bases;
  }
}
