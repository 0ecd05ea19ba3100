import type { Selection } from 'd3-selection';
import type { Layout, Viewport } from '../layout/types.ts';
import { printable, type Segment } from '../text.ts';

export type SvgNode = Selection<SVGElement, unknown, null, undefined>;
type Attributes = Record<string, string | number | undefined>;

/** What every part of the drawing works with. The layers are listed from back to front. */
export interface Canvas {
  layout: Layout;
  viewport: Viewport;
  threads: SvgNode;
  shapes: SvgNode;
  arrows: SvgNode;
  labels: SvgNode;
  marks: SvgNode;
}

export const round = (value: number): number => Math.round(value * 10) / 10;

export function add(parent: SvgNode, tag: string, attributes: Attributes = {}): SvgNode {
  const shape = parent.append<SVGElement>(`svg:${tag}`);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) shape.attr(name, typeof value === 'number' ? round(value) : value);
  }
  return shape;
}

export function addText(parent: SvgNode, text: string, attributes: Attributes): SvgNode {
  return add(parent, 'text', attributes).text(printable(text));
}

export function addSegments(parent: SvgNode, segments: Segment[], attributes: Attributes): void {
  const line = add(parent, 'text', attributes);
  for (const { text, code } of segments) {
    add(line, 'tspan', { class: code ? 'it-code' : undefined }).text(printable(text));
  }
}

export function addTip(shape: SvgNode, text: string): void {
  add(shape, 'title').text(printable(text));
}

/** A path whose numbers are rounded: path`M${x},${y}`. */
export function path(parts: TemplateStringsArray, ...numbers: number[]): string {
  return String.raw(parts, ...numbers.map(round));
}

const OVERSCAN = 24;

/** The part of a range that lies in or just around the viewport. */
export function clip({ x, width }: Viewport, left: number, right: number): [number, number] {
  return [Math.max(left, x - OVERSCAN), Math.min(right, x + width + OVERSCAN)];
}

/** Keeps the items in the viewport, and of those that crowd a row, one every `spacing` pixels. */
export function visible<Item extends { x: number; width?: number }>(
  viewport: Viewport,
  items: readonly Item[],
  spacing: number,
  rowOf: (item: Item) => number = () => 0,
): Item[] {
  const lastInRow = new Map<number, number>();
  return items.filter((item) => {
    const { x, width = 0 } = item;
    if (x + width < viewport.x - OVERSCAN || x > viewport.x + viewport.width + OVERSCAN) {
      return false;
    }
    const row = rowOf(item);
    if (width < spacing && x - (lastInRow.get(row) ?? -Infinity) < spacing) return false;
    lastInRow.set(row, x);
    return true;
  });
}
