/** Keeps a journal of writes, so that a branch can be taken back. */
import { type Cell, clock, type Unknown } from '../values.ts';

export type Contents = Map<Cell, unknown>;

export interface HeapMark {
  length: number;
  /** Cells from this time on belong to the branch, and are left as they are. */
  time: number;
}

export class Heap {
  readonly #cells: Cell[] = [];
  readonly #olds: unknown[] = [];

  write<Content>(cell: Cell<Content>, value: Content | Unknown): void {
    if (cell.born < clock.now) {
      this.#cells.push(cell);
      this.#olds.push(cell.value);
    }
    cell.value = value;
  }

  mark(): HeapMark {
    return { length: this.#cells.length, time: ++clock.now };
  }

  /** What the cells that have changed since the mark held then. */
  before({ length, time }: HeapMark): Contents {
    const contents: Contents = new Map();
    for (let index = this.#cells.length - 1; index >= length; index--)
      if (this.#cells[index]!.born < time) contents.set(this.#cells[index]!, this.#olds[index]);
    return contents;
  }

  /** Returns what the changed cells held until now. */
  undo(mark: HeapMark): Contents {
    const contents = this.before(mark);
    for (const [cell, old] of contents) {
      contents.set(cell, cell.value);
      cell.value = old;
    }
    this.#cells.length = this.#olds.length = mark.length;
    return contents;
  }
}
