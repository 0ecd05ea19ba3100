/** Changes to a text, and the code that they give. */
import { NUMBERS_PER_SPLICE, type PackedSplices } from './mappings.ts';

const PIECES_AT_ONCE = 4096;
const LONG_CODE = 4096;

/** In lists side by side: a minified bundle has a million of them. No new code has a line break. */
export class Splices {
  readonly #source: string;
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  readonly #anchors: number[] = [];
  readonly #opens: boolean[] = [];
  readonly #codes: string[] = [];

  constructor(source: string) {
    this.#source = source;
  }

  get count(): number {
    return this.#starts.length;
  }

  /** Comes before the openings that were added at this position earlier. `anchor` is what it maps to. */
  open(code: string, start: number, end: number = start, anchor: number = start): void {
    this.#add(code, start, end, anchor, true);
  }

  /** Comes after the closings that were added at this position earlier, and before all openings. */
  close(code: string, start: number, end: number = start): void {
    this.#add(code, start, end, Math.max(0, start - 1), false);
  }

  apply(): { code: string; splices: PackedSplices } {
    const order = this.#order();
    const splices = new Int32Array(order.length * NUMBERS_PER_SPLICE);
    let code = '';
    let pieces: string[] = [];
    let position = 0;
    for (let nth = 0, at = 0; nth < order.length; nth++) {
      const index = order[nth]!;
      const added = this.#codes[index]!;
      pieces.push(this.#source.slice(position, (splices[at++] = this.#starts[index]!)), added);
      splices[at++] = position = this.#ends[index]!;
      splices[at++] = added.length;
      splices[at++] = this.#anchors[index]!;
      if (pieces.length < PIECES_AT_ONCE) continue;
      code += pieces.join('');
      pieces = [];
    }
    return { code: code + pieces.join('') + this.#source.slice(position), splices };
  }

  /** The indices, in the order of the text. Plain numbers sort many times faster than by a function. */
  #order(): Float64Array {
    const { count } = this;
    const ranks = 2 * count;
    const order = new Float64Array(count);
    for (let index = 0; index < count; index++)
      order[index] =
        this.#starts[index]! * ranks + (this.#opens[index] ? ranks - 1 - index : index);
    order.sort();
    for (let nth = 0; nth < count; nth++) {
      const rank = order[nth]! - Math.floor(order[nth]! / ranks) * ranks;
      order[nth] = rank < count ? rank : ranks - 1 - rank;
    }
    return order;
  }

  #add(code: string, start: number, end: number, anchor: number, opens: boolean): void {
    // Reading from it makes V8 keep one string, where it kept each piece that was added up.
    if (code.length < LONG_CODE) code.charCodeAt(0);
    this.#codes.push(code);
    this.#starts.push(start);
    this.#ends.push(end);
    this.#anchors.push(anchor);
    this.#opens.push(opens);
  }
}
