/** Changes to a text, and the code and the source map that they give. */
import { MappingsWriter } from './mappings.ts';

/** Where the order of the splices at one position starts to count down. */
const OPENINGS = 2 ** 30;
const PIECES_AT_ONCE = 4096;
const LONG_CODE = 4096;

const SPACE = 0;
const WORD = 1;
const PUNCTUATION = 2;
const ASCII_CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  return /[\w$\\]/.test(character) ? WORD : /\s/.test(character) ? SPACE : PUNCTUATION;
});

const classOfOther = (code: number): number => (code === 0x2028 || code === 0x2029 ? SPACE : WORD);

/**
 * Maps each word and mark of a piece of one line, which `shift` has moved to the right.
 * `lineStart` is an offset like `start` and `end`.
 */
function mapTokens(
  writer: MappingsWriter,
  source: string,
  start: number,
  end: number,
  line: number,
  lineStart: number,
  shift: number,
): void {
  for (let at = start, previous = SPACE; at < end; at++) {
    const code = source.charCodeAt(at);
    const current = code < 128 ? ASCII_CLASSES[code]! : classOfOther(code);
    if (current === PUNCTUATION || (current === WORD && previous !== WORD))
      writer.add(at - lineStart + shift, line, at - lineStart);
    previous = current;
  }
}

/** In lists side by side: a minified bundle has a million of them. No new code has a line break. */
export class Splices {
  readonly #source: string;
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  readonly #anchors: number[] = [];
  readonly #ranks: number[] = [];
  #codes: string[] = [];
  #lengths: number[] | undefined;
  #order: number[] | undefined;

  constructor(source: string) {
    this.#source = source;
  }

  get count(): number {
    return this.#starts.length;
  }

  /** Comes before the openings that were added at this position earlier. `anchor` is what it maps to. */
  open(code: string, start: number, end: number = start, anchor: number = start): void {
    this.#add(code, start, end, anchor, OPENINGS - this.count);
  }

  /** Comes after the closings that were added at this position earlier, and before all openings. */
  close(code: string, start: number, end: number = start): void {
    this.#add(code, start, end, Math.max(0, start - 1), this.count);
  }

  code(): string {
    const starts = this.#starts;
    const ranks = this.#ranks;
    const order = starts.map((_, index) => index);
    order.sort((a, b) => starts[a]! - starts[b]! || ranks[a]! - ranks[b]!);
    let code = '';
    let pieces: string[] = [];
    let position = 0;
    for (const index of order) {
      pieces.push(this.#source.slice(position, starts[index]), this.#codes[index]!);
      position = this.#ends[index]!;
      if (pieces.length < PIECES_AT_ONCE) continue;
      code += pieces.join('');
      pieces = [];
    }
    this.#order = order;
    this.#lengths = this.#codes.map(({ length }) => length);
    this.#codes = [];
    return code + pieces.join('') + this.#source.slice(position);
  }

  /**
   * After `code()`. Maps every word and punctuation mark, since an engine may point at any of them.
   * `addedLine` is where a line was put in above the code.
   */
  mappings(lineStarts: readonly number[], addedLine: number | undefined): string {
    const source = this.#source;
    const writer = new MappingsWriter();
    let line = 0;
    /** How much longer the line is so far. */
    let shift = 0;
    let position = 0;
    const copyTo = (end: number): void => {
      while (position < end) {
        const lineEnd = line + 1 < lineStarts.length ? lineStarts[line + 1]! : source.length + 1;
        const stop = Math.min(end, lineEnd);
        mapTokens(writer, source, position, stop, line, lineStarts[line]!, shift);
        position = stop;
        if (stop < lineEnd) return;
        writer.newLine();
        shift = 0;
        if (++line === addedLine) writer.newLine();
      }
    };
    if (addedLine === 0) writer.newLine();
    for (const index of this.#order!) {
      copyTo(this.#starts[index]!);
      const anchor = this.#anchors[index]!;
      let anchorLine = line;
      while (lineStarts[anchorLine]! > anchor) anchorLine--;
      while (anchorLine + 1 < lineStarts.length && lineStarts[anchorLine + 1]! <= anchor)
        anchorLine++;
      const length = this.#lengths![index]!;
      const column = position - lineStarts[line]! + shift;
      if (length > 0) writer.add(column, anchorLine, anchor - lineStarts[anchorLine]!);
      shift += length - (this.#ends[index]! - position);
      position = this.#ends[index]!;
    }
    copyTo(source.length);
    return writer.take();
  }

  #add(code: string, start: number, end: number, anchor: number, rank: number): void {
    // Reading from it makes V8 keep one string, where it kept each piece that was added up.
    if (code.length < LONG_CODE) code.charCodeAt(0);
    this.#codes.push(code);
    this.#starts.push(start);
    this.#ends.push(end);
    this.#anchors.push(anchor);
    this.#ranks.push(rank);
  }
}
