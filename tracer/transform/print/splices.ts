/** Changes to a text, and the code that they give. */
import { LAYOUT_WIDTH, type Layout } from './mappings.ts';

/** Where the order of the splices at one position starts to count down. */
const OPENINGS = 2 ** 30;
const PIECES_AT_ONCE = 4096;
const LONG_CODE = 4096;

/** In lists side by side: a minified bundle has a million of them. No new code has a line break. */
export class Splices {
  readonly #source: string;
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  readonly #anchors: number[] = [];
  readonly #ranks: number[] = [];
  readonly #codes: string[] = [];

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

  apply(): { code: string; layout: Layout } {
    const starts = this.#starts;
    const ranks = this.#ranks;
    const order = starts.map((_, index) => index);
    order.sort((a, b) => starts[a]! - starts[b]! || ranks[a]! - ranks[b]!);
    const layout = new Int32Array(order.length * LAYOUT_WIDTH);
    let code = '';
    let pieces: string[] = [];
    let position = 0;
    for (let nth = 0, at = 0; nth < order.length; nth++) {
      const index = order[nth]!;
      const added = this.#codes[index]!;
      pieces.push(this.#source.slice(position, (layout[at++] = starts[index]!)), added);
      layout[at++] = position = this.#ends[index]!;
      layout[at++] = added.length;
      layout[at++] = this.#anchors[index]!;
      if (pieces.length < PIECES_AT_ONCE) continue;
      code += pieces.join('');
      pieces = [];
    }
    return { code: code + pieces.join('') + this.#source.slice(position), layout };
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
