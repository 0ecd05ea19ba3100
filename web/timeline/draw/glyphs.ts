import type { FieldState } from '../layout/types.ts';
import { add, path, round, type SvgNode } from './canvas.ts';

/** Each has a shape of its own, so none relies on colour. Listed as [class, path]. */
const GLYPHS = {
  unset: [['it-hollow', 'M-5,0a5,5 0 1 0 10,0a5,5 0 1 0-10,0']],
  set: [['it-solid', 'M-5,-5h10v10h-10z']],
  missed: [['it-missed', 'M-5,-5h10v10h-10z']],
  read: [['it-read', 'M0,-5.5l5.5,5.5l-5.5,5.5l-5.5,-5.5z']],
  other: [['it-dot', 'M-2.5,0a2.5,2.5 0 1 0 5,0a2.5,2.5 0 1 0-5,0']],
  escape: [
    ['it-escape', 'M-6.5,3a6.5,6.5 0 1 0 13,0a6.5,6.5 0 1 0-13,0'],
    ['it-escape', 'M-2.5,5.5l5,-5M-1.5,0.5h4v4'],
  ],
  throw: [['it-bolt', 'M3,-5l-9,10h5l-2,8l9,-11h-5z']],
  error: [
    ['it-badge', 'M-9,0a9,9 0 1 0 18,0a9,9 0 1 0-18,0'],
    ['it-badge-sign', 'M-3.3,-3.3l6.6,6.6M3.3,-3.3l-6.6,6.6'],
  ],
  warning: [
    ['it-badge', 'M0,-11l11,19h-22z'],
    ['it-badge-sign', 'M0,-3.5v4.5M0,4.6v0.1'],
  ],
  observation: [['it-halo', 'M-9,0a9,9 0 1 0 18,0a9,9 0 1 0-18,0']],
  folded: [['it-caret', 'M-2,-4l5,4l-5,4z']],
  open: [['it-caret', 'M-4,-2l4,5l4,-5z']],
} as const;

export type Glyph = keyof typeof GLYPHS;

export function addGlyph(parent: SvgNode, glyph: Glyph, x: number, y: number): SvgNode {
  const group = add(parent, 'g', {
    class: `it-glyph-${glyph}`,
    transform: `translate(${round(x)},${round(y)})`,
  });
  for (const [className, d] of GLYPHS[glyph]) add(group, 'path', { class: className, d });
  return group;
}

/** Absent is a dotted line, unset a hollow tube, set a solid one. */
export function addStretch(
  parent: SvgNode,
  state: FieldState,
  [left, right]: [number, number],
  y: number,
): void {
  const width = right - left;
  const d =
    state === 'absent' ? path`M${left},${y}H${right}` : path`M${left},${y - 2}h${width}v4H${left}z`;
  add(parent, 'path', { class: `it-${state}`, d });
}

export function addDownOrUpArrow(
  parent: SvgNode,
  x: number,
  from: number,
  to: number,
  size = 5,
): void {
  const back = to > from ? -size * 1.4 : size * 1.4;
  add(parent, 'path', { class: 'it-shaft', d: path`M${x},${from}V${to + back}` });
  add(parent, 'path', { class: 'it-head', d: path`M${x},${to}l${-size},${back}h${2 * size}z` });
}

export function addRightArrow(parent: SvgNode, [left, right]: [number, number], y: number): void {
  add(parent, 'path', { class: 'it-shaft', d: path`M${left},${y}H${right - 7}` });
  add(parent, 'path', { class: 'it-head', d: path`M${right},${y}l-8,-4.5v9z` });
}
