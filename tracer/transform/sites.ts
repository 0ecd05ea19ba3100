/** Collects a file's sites, placed in the original source. */
import {
  AnyMap,
  LEAST_UPPER_BOUND,
  originalPositionFor,
  type SectionedSourceMapInput,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import type ts from 'typescript';
import type { EncodedSite, SiteFacts, SiteHints } from '../runtime/protocol.ts';
import type { SiteKind } from '../trace/format.ts';
import { ignoredKindsByLine } from './ignore-comments.ts';
import type { TransformOptions } from './options.ts';
import { sourcePath } from './paths.ts';

export interface Source {
  path: string;
  text: string;
  ignored: Map<number, string[]>;
  lines?: string[];
}

export type Range = [start: number, end: number];
type Place = [source: number, line: number, column: number, endLine: number, endColumn: number];
/** Flags may be given as booleans and anything as undefined; such entries are left out. */
type Loose<Shape> = {
  [Key in keyof Shape]?: (true extends Shape[Key] ? boolean : Shape[Key]) | undefined;
};
export type LooseFacts = Loose<SiteFacts>;
export type LooseHints = Loose<SiteHints>;

function assignPresent<Shape>(target: Shape, loose: Loose<Shape>): Shape {
  for (const key in loose) {
    const value: unknown = loose[key];
    if (value !== undefined && value !== false) target[key] = value as never;
  }
  return target;
}

export class Sites {
  readonly sources: Source[] = [];
  readonly #list: EncodedSite[] = [];
  readonly #file: ts.SourceFile;
  readonly #path: string;
  readonly #root: string;
  readonly #map: TraceMap | undefined;
  readonly #sourceIndices = new Map<string | undefined, number>();

  constructor(file: ts.SourceFile, path: string, root: string, map: TransformOptions['inputMap']) {
    this.#file = file;
    this.#path = path;
    this.#root = root;
    this.#map = map ? new AnyMap(map as SectionedSourceMapInput) : undefined;
  }

  get count(): number {
    return this.#list.length;
  }

  rangeOf(node: ts.Node): Range {
    // An earlier transformer's nodes have no place in the text.
    return node.pos < 0 ? [0, 0] : [node.getStart(this.#file), node.end];
  }

  add(kind: SiteKind, at: ts.Node | Range, facts: LooseFacts = {}, hints: LooseHints = {}): number {
    const [source, line, column, endLine, endColumn] = this.#place(
      Array.isArray(at) ? at : this.rangeOf(at),
    );
    const kept = assignPresent<SiteFacts>({}, facts);
    const ignore = this.sources[source]!.ignored.get(line);
    if (ignore) kept.ignore = ignore;
    const given = assignPresent<SiteHints>({}, hints);
    return this.#list.push([kind, source, line, column, endLine, endColumn, kept, given]) - 1;
  }

  /** The original text from a site's start to the end of that line. */
  originalLine(index: number): string {
    const [, source, line, column] = this.#list[index]!;
    const entry = this.sources[source]!;
    entry.lines ??= entry.text.split(/\r?\n/);
    return entry.lines[line - 1]?.slice(column - 1) ?? '';
  }

  get isCompiled(): boolean {
    return this.#map !== undefined;
  }

  amend(index: number, facts: LooseFacts, hints: LooseHints = {}): void {
    assignPresent(this.#list[index]![6], facts);
    assignPresent(this.#list[index]![7], hints);
  }

  encode(): string {
    return this.#list.map((site) => JSON.stringify(site)).join('\n');
  }

  /** `name` is a source of the input map, or undefined for the file itself. */
  #sourceIndex(name: string | undefined): number {
    let index = this.#sourceIndices.get(name);
    if (index === undefined) {
      const map = this.#map;
      const content =
        name === undefined
          ? this.#file.text
          : map!.sourcesContent?.[map!.resolvedSources.indexOf(name)];
      const text = (content ?? '').replace(/^\uFEFF/, '');
      const path = name === undefined ? this.#path : sourcePath(name, this.#path, this.#root);
      index = this.sources.push({ path, text, ignored: ignoredKindsByLine(text) }) - 1;
      this.#sourceIndices.set(name, index);
    }
    return index;
  }

  #place([start, end]: Range): Place {
    const from = this.#file.getLineAndCharacterOfPosition(start);
    const to = this.#file.getLineAndCharacterOfPosition(end);
    const first = this.#original(from);
    if (!first) {
      const source = this.#sourceIndex(undefined);
      return [source, from.line + 1, from.character + 1, to.line + 1, to.character + 1];
    }
    const last = this.#original(to);
    const follows =
      last?.source === first.source &&
      (last.line === first.line
        ? last.column > first.column
        : last.line > first.line && to.line > from.line);
    const width = to.line === from.line ? end - start : 1;
    const [endLine, endColumn] = follows
      ? [last.line, last.column]
      : [first.line, first.column + width];
    return [this.#sourceIndex(first.source), first.line, first.column + 1, endLine, endColumn + 1];
  }

  #original(at: ts.LineAndCharacter): { source: string; line: number; column: number } | undefined {
    if (!this.#map) return undefined;
    const needle = { line: at.line + 1, column: at.character };
    let found = originalPositionFor(this.#map, needle);
    if (found.source === null) {
      found = originalPositionFor(this.#map, { ...needle, bias: LEAST_UPPER_BOUND });
    }
    return found.source === null ? undefined : { ...found, source: found.source };
  }
}
