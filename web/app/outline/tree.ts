import { hierarchy, type HierarchyNode } from 'd3-hierarchy';
import { create } from 'd3-selection';
import { badges, tally } from '../badges.ts';
import { el, fill, revealIn } from '../dom.ts';
import { icon } from '../icons.ts';
import { formatCount, plural } from '../text.ts';
import { matchOf, type OutlineNode } from './hierarchy.ts';

/** Matches .tree-row in outline.css. */
const ROW_HEIGHT = 28;
const INDENT = 14;
/** Deeper classes are not indented further, so that their names stay readable. */
const MAX_INDENT_LEVELS = 10;

type Row = HierarchyNode<OutlineNode>;

export interface TreeOptions {
  label: string;
  roots: OutlineNode[];
  query: string;
  /** The box that scrolls the tree. */
  scroller: HTMLElement;
  onOpen(node: OutlineNode): void;
}

export interface Tree {
  element: HTMLElement;
  matches: number;
  select(construction: number | undefined): void;
}

const indentOf = (row: Row): number => Math.min(row.depth - 1, MAX_INDENT_LEVELS) * INDENT;

/** The nodes that match, with the bases that lead to them. */
function keptBy(root: Row, query: string): Set<OutlineNode> {
  const kept = new Set<OutlineNode>();
  root.eachAfter(({ data }) => {
    if (matchOf(data, query) !== undefined || data.children.some((child) => kept.has(child)))
      kept.add(data);
  });
  return kept;
}

function drawLinks(rows: Row[]): SVGElement {
  const middles = new Map(rows.map((row, index) => [row, (index + 0.5) * ROW_HEIGHT]));
  const svg = create<SVGSVGElement>('svg:svg')
    .attr('class', 'tree-links')
    .attr('aria-hidden', 'true')
    .attr('height', rows.length * ROW_HEIGHT);
  svg
    .selectAll('path')
    .data(rows.filter((row) => row.depth > 1))
    .join('path')
    .attr('d', (row) => {
      const start = `M${indentOf(row.parent!) + 14.5},${middles.get(row.parent!)! + 7}`;
      return `${start}V${middles.get(row)! - 4}q0,4 4,4h4`;
    });
  return svg.node()!;
}

export function createTree({ label, roots, query, scroller, onOpen }: TreeOptions): Tree {
  const top = { ...roots[0]!, children: roots };
  const kept = keptBy(hierarchy(top), query);
  const collapsed = new Set<OutlineNode>();
  const list = el('div', { role: 'tree', 'aria-label': label, onkeydown: onKey });
  const element = el('div', { class: 'tree' });
  let rows: Row[] = [];
  let selected: number | undefined;

  const keptChildren = (node: OutlineNode): OutlineNode[] =>
    node.children.filter((child) => kept.has(child));
  const itemAt = (index: number): HTMLElement | undefined =>
    list.children[index] as HTMLElement | undefined;

  function drawRow(row: Row): HTMLElement {
    const node = row.data;
    const isBranch = keptChildren(node).length > 0;
    const reason = matchOf(node, query);
    const item = el(
      'div',
      {
        class: `tree-row ${node.origin} ${reason === undefined ? 'context' : ''}`,
        role: 'treeitem',
        tabindex: -1,
        title: [node.name, node.file ?? 'not traced'].join('\n'),
        'aria-level': row.depth,
        'aria-expanded': isBranch ? !collapsed.has(node) : undefined,
        onclick: ({ target }) =>
          isBranch && (target as Element).closest('.tree-toggle') ? toggle(node) : onOpen(node),
      },
      el('span', { class: 'tree-toggle' }, isBranch && icon('chevron')),
      el('span', { class: 'tree-name' }, node.name),
      el('span', { class: 'tree-hint' }, reason || (node.origin === 'untraced' && 'not traced')),
      badges(tally(node.findings), true),
      node.count > 0 &&
        el(
          'span',
          { class: 'tree-count', title: plural(node.count, 'construction') },
          `×${formatCount(node.count)}`,
        ),
    );
    item.style.paddingLeft = `${indentOf(row) + 4}px`;
    return item;
  }

  function draw(): void {
    rows = [];
    hierarchy(top, (node) => (collapsed.has(node) ? [] : keptChildren(node))).eachBefore((row) => {
      if (row.depth > 0) rows.push(row);
    });
    fill(list, rows.map(drawRow));
    fill(element, list, drawLinks(rows));
    markSelection();
  }

  /** One row at a time can be reached with Tab; the arrows do the rest. */
  function makeTabStop(index: number): void {
    list.querySelector('[tabindex="0"]')?.setAttribute('tabindex', '-1');
    itemAt(index)?.setAttribute('tabindex', '0');
  }

  function markSelection(): HTMLElement | undefined {
    const index = rows.findIndex(({ data }) => data.constructions.includes(selected ?? -1));
    list.querySelector('[aria-selected]')?.removeAttribute('aria-selected');
    itemAt(index)?.setAttribute('aria-selected', 'true');
    makeTabStop(Math.max(0, index));
    return itemAt(index);
  }

  function focusRow(index: number): void {
    if (!itemAt(index)) return;
    makeTabStop(index);
    itemAt(index)!.focus();
  }

  function toggle(node: OutlineNode): void {
    if (!collapsed.delete(node)) collapsed.add(node);
    draw();
    focusRow(rows.findIndex((row) => row.data === node));
  }

  function onKey(event: KeyboardEvent): void {
    const index = [...list.children].indexOf(event.target as Element);
    const row = rows[index];
    if (!row || event.altKey || event.metaKey || event.ctrlKey) return;
    const actions: Record<string, () => void> = {
      ArrowDown: () => focusRow(index + 1),
      ArrowUp: () => focusRow(index - 1),
      Home: () => focusRow(0),
      End: () => focusRow(rows.length - 1),
      ArrowRight: () =>
        collapsed.has(row.data) ? toggle(row.data) : row.children && focusRow(index + 1),
      ArrowLeft: () => (row.children ? toggle(row.data) : focusRow(rows.indexOf(row.parent!))),
      Enter: () => onOpen(row.data),
      ' ': () => onOpen(row.data),
    };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]!();
  }

  draw();
  return {
    element,
    matches: rows.filter((row) => matchOf(row.data, query) !== undefined).length,
    select(construction) {
      selected = construction;
      const item = markSelection();
      if (item) revealIn(scroller, item);
    },
  };
}
