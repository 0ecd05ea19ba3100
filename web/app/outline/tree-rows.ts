import { hierarchy, type HierarchyNode } from 'd3-hierarchy';
import { badges, tally } from '../badges.ts';
import { el } from '../dom.ts';
import { icon } from '../icons.ts';
import { formatNumber, plural } from '../text.ts';
import { matchOf, type OutlineNode } from './hierarchy.ts';

/** Matches .tree-row in outline.css. */
export const ROW_HEIGHT = 28;
const INDENT = 14;
/** Deeper classes are not indented further, so that their names stay readable. */
const MAX_INDENT_LEVELS = 10;

export interface Row {
  node: OutlineNode;
  index: number;
  /** From 1. */
  level: number;
  parent?: Row;
  /** Its place among its siblings, from 1, and their number. */
  position: number;
  siblings: number;
  /** Left out for a leaf. */
  expanded?: boolean;
  /** Why it matches the search. Left out for a base that only leads to a match. */
  match?: string;
}

/** The classes that match a search, under their bases, from top to bottom. */
export function layOutRows(roots: OutlineNode[], query: string, collapsed: Set<string>): Row[] {
  const top = { ...roots[0]!, children: roots };
  const kept = new Set<OutlineNode>();
  const keptChildren = (node: OutlineNode): OutlineNode[] =>
    node.children.filter((child) => kept.has(child));
  hierarchy(top).eachAfter(({ data }) => {
    if (matchOf(data, query) !== undefined || keptChildren(data).length > 0) kept.add(data);
  });

  const rows = new Map<HierarchyNode<OutlineNode>, Row>();
  const seen = new Map<unknown, number>();
  hierarchy(top, (node) =>
    node !== top && collapsed.has(node.key) ? [] : keptChildren(node),
  ).eachBefore((each) => {
    const { data: node, parent } = each;
    if (!parent) return;
    seen.set(parent, (seen.get(parent) ?? 0) + 1);
    rows.set(each, {
      node,
      index: rows.size,
      level: each.depth,
      parent: rows.get(parent),
      position: seen.get(parent)!,
      siblings: parent.children!.length,
      expanded: collapsed.has(node.key) ? false : each.children && true,
      match: matchOf(node, query),
    });
  });
  return [...rows.values()];
}

const indentOf = ({ level }: Row): number => Math.min(level - 1, MAX_INDENT_LEVELS) * INDENT;

/** The line from a row's base to it. */
export function linkPath({ parent, index }: Row): string {
  const start = `M${indentOf(parent!) + 14.5},${(parent!.index + 0.5) * ROW_HEIGHT + 7}`;
  return `${start}V${(index + 0.5) * ROW_HEIGHT - 4}q0,4 4,4h4`;
}

export function drawRow(row: Row): HTMLElement {
  const { node, match, expanded } = row;
  const item = el(
    'div',
    {
      class: `tree-row ${match === undefined ? 'context' : node.origin}`,
      role: 'treeitem',
      'data-key': node.key,
      title: `${node.name}\n${node.file ?? 'not traced'}`,
      'aria-level': row.level,
      'aria-posinset': row.position,
      'aria-setsize': row.siblings,
      'aria-expanded': expanded,
    },
    el('span', { class: 'tree-toggle' }, expanded !== undefined && icon('chevron')),
    el('span', { class: 'tree-name' }, node.name),
    el(
      'span',
      { class: 'tree-hint' },
      match || node.hint || (node.origin === 'untraced' && 'not traced'),
    ),
    badges(tally(node.findings), true),
    node.count > 0 &&
      el(
        'span',
        { class: 'tree-count', title: plural(node.count, 'construction') },
        `×${formatNumber(node.count)}`,
      ),
  );
  item.style.top = `${row.index * ROW_HEIGHT}px`;
  item.style.paddingLeft = `${indentOf(row) + 4}px`;
  return item;
}
