/** Collects a file's sites, placed in the original source. */
import {
  AnyMap,
  LEAST_UPPER_BOUND,
  originalPositionFor,
  type SectionedSourceMapInput,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import type ts from 'typescript';
import type { FileHeader, SiteHints, TableHead } from '../runtime/protocol.ts';
import type { SiteKind } from '../trace/format.ts';
import { lineStartsOf } from '../trace/lines.ts';
import { ignoredKindsByLine } from '../syntax/ignore-comments.ts';
import type { TransformOptions } from './options.ts';
import { sourcePath } from './paths.ts';
import { AsciiWriter } from './print/ascii-writer.ts';
import { writeSiteLine } from './print/site-line.ts';
import { type MaskedSource, maskSource } from './secrets/mask-source.ts';
import { type Loose, type LooseFacts, type Range, rangeOf } from '../syntax/sites/place.ts';

export interface Source {
  path: string;
  text: string;
  masked: MaskedSource;
  ignored: Map<number, string[]>;
  lines?: string[];
}

export type { LooseFacts, Range };
/** In an original source. Lines and columns start at 1. */
export type Position = [
  source: number,
  line: number,
  column: number,
  endLine: number,
  endColumn: number,
];
export type LooseHints = Loose<SiteHints>;

/** Several stand for their union, since merging objects by a spread is slow. */
type Parts<Shape> = Shape | Shape[];

interface ClassSite {
  position: Position;
  facts: LooseFacts[];
  hints: LooseHints[];
}

const LINES_PER_PART = 256;

export class Sites {
  readonly sources: Source[] = [];
  readonly classes: FileHeader['classes'] = [];
  /** Uses that get no hook. */
  readonly unhooked: number[] = [];
  count = 0;
  /** A class's site grows as its members are visited. Any other is encoded at once, to save memory. */
  readonly #parts: (string | ClassSite)[] = [];
  readonly #classSites = new Map<number, ClassSite>();
  /** The sites that are not yet in a part. */
  readonly #lines = new AsciiWriter();
  readonly #file: ts.SourceFile;
  readonly #lineStarts: readonly number[];
  readonly #path: string;
  readonly #root: string;
  readonly #map: TraceMap | undefined;
  readonly #sourceIndices = new Map<string | undefined, number>();

  constructor(file: ts.SourceFile, path: string, root: string, map: TransformOptions['inputMap']) {
    this.#file = file;
    this.#lineStarts = lineStartsOf(file.text);
    this.#path = path;
    this.#root = root;
    this.#map = map ? new AnyMap(map as SectionedSourceMapInput) : undefined;
  }

  /** The path of the module: its source's, unless it was made from several. */
  get modulePath(): string {
    const [only, ...others] = this.#map?.resolvedSources ?? [];
    return only && others.length === 0 ? sourcePath(only, this.#path, this.#root) : this.#path;
  }

  get isCompiled(): boolean {
    return this.#map !== undefined;
  }

  rangeOf(node: ts.Node): Range {
    return rangeOf(node, this.#file);
  }

  add(
    kind: SiteKind,
    at: ts.Node | Range | Position,
    facts: Parts<LooseFacts> = [],
    hints: Parts<LooseHints> = [],
  ): number {
    const position = Array.isArray(at) && at.length === 5 ? at : this.positionOf(at as Range);
    const allFacts = Array.isArray(facts) ? facts : [facts];
    const allHints = Array.isArray(hints) ? hints : [hints];
    const ignore = this.sources[position[0]]!.ignored.get(position[1]);
    if (ignore) allFacts.push({ ignore });
    const index = this.count++;
    if (kind !== 'class') {
      writeSiteLine(this.#lines, kind, position, allFacts, allHints);
      if (this.count % LINES_PER_PART === 0) this.#parts.push(this.#lines.take());
      return index;
    }
    const site = { position, facts: allFacts, hints: allHints };
    this.#parts.push(this.#lines.take(), site);
    this.#classSites.set(index, site);
    if (!allHints[0]!.empty)
      this.classes.push([allFacts[0]!.name ?? '(anonymous)', position[0], position[1], index]);
    return index;
  }

  amendClass(index: number, facts: LooseFacts, hints: LooseHints = {}): void {
    const site = this.#classSites.get(index)!;
    site.facts.push(facts);
    site.hints.push(hints);
  }

  /** The table's text in parts, since a bundle's is too large to be copied often. See TableHead. */
  encode(module: Pick<TableHead, 'imports' | 'declares'>): string[] {
    const texts = this.sources.map(({ masked }) => masked.text);
    const head: TableHead = {
      ...module,
      textLengths: texts.map(({ length }) => length),
      unhooked: this.unhooked,
    };
    this.#parts.push(this.#lines.take());
    const lines = this.#parts.map((part) => {
      if (typeof part === 'string') return part;
      writeSiteLine(this.#lines, 'class', part.position, part.facts, part.hints);
      return this.#lines.take();
    });
    return [`${JSON.stringify(head)}\n`].concat(lines.filter(Boolean), texts);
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
      const masked = maskSource(path, text, text === this.#file.text ? this.#file : undefined);
      index = this.sources.push({ path, text, masked, ignored: ignoredKindsByLine(text) }) - 1;
      this.#sourceIndices.set(name, index);
    }
    return index;
  }

  positionOf(at: ts.Node | Range): Position {
    // An array pattern would run an iterator for every site.
    const { 0: start, 1: end } = Array.isArray(at) ? at : this.rangeOf(at);
    const from = this.#lineAndCharacter(start);
    const to = this.#lineAndCharacter(end);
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

  /** TypeScript's own search is a generic one, and several times slower. */
  #lineAndCharacter(offset: number): ts.LineAndCharacter {
    const starts = this.#lineStarts;
    let line = 0;
    for (let end = starts.length; end - line > 1;) {
      const middle = (line + end) >> 1;
      if (starts[middle]! <= offset) line = middle;
      else end = middle;
    }
    return { line, character: offset - starts[line]! };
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
