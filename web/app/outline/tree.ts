import { select, type Selection } from 'd3-selection';
import { el, revealIn } from '../dom.ts';
import type { OutlineNode } from './hierarchy.ts';
import { drawRow, layOutRows, linkPath, type Row, ROW_HEIGHT } from './tree-rows.ts';

/** Only the rows in view, and this many on either side, are in the document. */
const SPARE_ROWS = 30;

export interface TreeOptions {
  label: string;
  roots: OutlineNode[];
  query: string;
  /** The keys of the classes whose subclasses are hidden. The tree changes it. */
  collapsed: Set<string>;
  /** The key of the row that Tab reaches. */
  activeKey?: string;
  /** The box that scrolls the tree. */
  scroller: HTMLElement;
  onOpen(node: OutlineNode): void;
}

export interface Tree {
  element: HTMLElement;
  matches: number;
  /** Draws the rows that have come into view. */
  draw(): void;
  select(isSelected: (node: OutlineNode) => boolean, reveals: boolean): void;
  focusFirstMatch(): HTMLElement | undefined;
}

export function createTree(options: TreeOptions): Tree {
  const { label, roots, query, collapsed, activeKey, scroller, onOpen } = options;
  const element = el('div', { class: 'tree' });
  const list = select(element).append('div').attr('role', 'tree').attr('aria-label', label);
  const links = select(element).append('svg').attr('class', 'tree-links').attr('aria-hidden', true);
  const items = (): Selection<HTMLElement, Row, HTMLDivElement, unknown> => list.selectChildren();
  let rows = layOutRows(roots, query, collapsed);
  element.style.height = `${rows.length * ROW_HEIGHT}px`;
  let selected: OutlineNode | undefined;
  /** The one row that Tab reaches; the arrows do the rest. It is always drawn, to keep its focus. */
  let active = rows.find(({ node }) => node.key === activeKey)?.index ?? 0;

  function draw(): void {
    element.style.height = `${rows.length * ROW_HEIGHT}px`;
    const top = scroller.getBoundingClientRect().top - element.getBoundingClientRect().top;
    const first = top / ROW_HEIGHT - SPARE_ROWS;
    const last = (top + scroller.clientHeight) / ROW_HEIGHT + SPARE_ROWS;
    const isNear = (row: Row): boolean => row.index >= first && row.index <= last;
    items()
      .data(
        rows.filter((row) => isNear(row) || row.index === active),
        (row) => row.index,
      )
      .join((enter) => enter.append(drawRow).on('click', onClick).on('keydown', onKey))
      .attr('tabindex', (row) => (row.index === active ? 0 : -1))
      .attr('aria-selected', (row) => row.node === selected || null);
    // The line to a base's last subclass also passes the rows between them.
    const passes = (row: Row): boolean =>
      row.position === row.siblings && row.index > last && row.parent!.index <= last;
    links
      .selectAll('path')
      .data(rows.filter((row) => row.parent && (isNear(row) || passes(row))))
      .join('path')
      .attr('d', linkPath);
  }

  function activate(row: Row | undefined): HTMLElement | undefined {
    if (!row) return undefined;
    active = row.index;
    draw();
    const item = items()
      .filter(({ index }) => index === active)
      .node()!;
    revealIn(scroller, item);
    return item;
  }

  function focus(row: Row | undefined): HTMLElement | undefined {
    const item = activate(row);
    item?.focus();
    return item;
  }

  function toggle({ node, index }: Row): void {
    if (!collapsed.delete(node.key)) collapsed.add(node.key);
    rows = layOutRows(roots, query, collapsed);
    items().remove();
    focus(rows[index]);
  }

  function onClick({ target }: MouseEvent, row: Row): void {
    if (row.expanded !== undefined && (target as Element).closest('.tree-toggle')) toggle(row);
    else onOpen(row.node);
  }

  function onKey(event: KeyboardEvent, row: Row): void {
    const actions: Record<string, () => unknown> = {
      ArrowDown: () => focus(rows[row.index + 1]),
      ArrowUp: () => focus(rows[row.index - 1]),
      Home: () => focus(rows[0]),
      End: () => focus(rows.at(-1)),
      ArrowRight: () =>
        row.expanded === false ? toggle(row) : row.expanded && focus(rows[row.index + 1]),
      ArrowLeft: () => (row.expanded ? toggle(row) : focus(row.parent)),
      Enter: () => onOpen(row.node),
      ' ': () => onOpen(row.node),
    };
    const action = actions[event.key];
    if (!action || event.altKey || event.metaKey || event.ctrlKey) return;
    event.preventDefault();
    action();
  }

  return {
    element,
    matches: rows.filter((row) => row.match !== undefined).length,
    draw,
    select(isSelected, reveals) {
      const row = rows.find(({ node }) => isSelected(node));
      selected = row?.node;
      if (!reveals || !activate(row)) draw();
    },
    focusFirstMatch: () => focus(rows.find((row) => row.match !== undefined)),
  };
}
