import { collapseButton } from '../collapse.ts';
import { el, fill } from '../dom.ts';
import { icon } from '../icons.ts';
import type { RunModel } from '../run-model.ts';
import { formatNumber, plural } from '../text.ts';
import { classHierarchy, type OutlineNode, staticInitializations } from './hierarchy.ts';
import { createTree, type Tree } from './tree.ts';
import './outline.css';

export interface Outline {
  element: HTMLElement;
  /** Shows another state of the run, keeping the search. */
  setModel(model: RunModel): void;
  select(construction: number | undefined): void;
  focusSearch(): void;
  destroy(): void;
}

/** A base that was never constructed on its own stands for its first subclass. */
function constructionFor(model: RunModel, start: OutlineNode): number | undefined {
  let node: OutlineNode | undefined = start;
  while (node?.constructions.length === 0) node = node.children[0];
  return (
    node?.constructions.find((each) => model.findingsIn(each).length > 0) ?? node?.constructions[0]
  );
}

/** The class hierarchy and the static initializations, under one search box. */
export function createOutline(onOpen: (construction: number) => void): Outline {
  const search = el('input', {
    type: 'search',
    placeholder: 'Search class, field or file',
    'aria-label': 'Search by class, field or file',
    autocomplete: 'off',
    spellcheck: 'false',
    oninput: draw,
    onkeydown: leaveSearch,
  });
  const status = el('p', { class: 'outline-status', role: 'status' });
  const scroller = el('div', { class: 'outline-scroll', onscroll: drawRows });
  const element = el('section', { class: 'outline', 'aria-label': 'Classes' });
  const counts = el('span');
  fill(
    element,
    el('h2', { class: 'panel-title' }, collapseButton(element, 'Classes'), counts),
    el('div', { class: 'search' }, icon('search'), search),
    status,
    scroller,
  );
  let model: RunModel;
  let groups: { label: string; roots: OutlineNode[] }[] = [];
  let trees: Tree[] = [];
  let selected: number | undefined;

  const resizes = new ResizeObserver(drawRows);
  resizes.observe(scroller);

  function drawRows(): void {
    for (const tree of trees) tree.draw();
  }

  function open(node: OutlineNode): void {
    const construction = constructionFor(model, node);
    if (construction !== undefined) onOpen(construction);
  }

  function leaveSearch(event: KeyboardEvent): void {
    if (event.key !== 'ArrowDown' && event.key !== 'Enter') return;
    event.preventDefault();
    const first = trees.find((tree) => tree.matches > 0)?.focusFirstMatch();
    if (event.key === 'Enter') first?.click();
  }

  function draw(): void {
    const query = search.value.trim();
    trees = groups.map((group) => createTree({ ...group, query, scroller, onOpen: open }));
    // The panel's own title heads the hierarchy.
    const heading = ({ label }: { label: string }, count: number): HTMLElement | false =>
      label !== 'Classes' &&
      el('h3', { class: 'panel-title' }, label, el('span', {}, formatNumber(count)));
    fill(
      scroller,
      trees.flatMap((tree, index) =>
        tree.matches > 0 ? [heading(groups[index]!, tree.matches), tree.element] : [],
      ),
    );
    const matches = trees.reduce((sum, tree) => sum + tree.matches, 0);
    const summary =
      matches > 0
        ? plural(matches, 'match', 'matches')
        : `No class, field or file matches “${query}”.`;
    status.textContent = query ? summary : '';
    select(selected);
  }

  function select(construction: number | undefined): void {
    selected = construction;
    for (const tree of trees) tree.select(construction);
  }

  return {
    element,
    setModel(next) {
      model = next;
      groups = [
        { label: 'Classes', roots: classHierarchy(model) },
        { label: 'Static initialization', roots: staticInitializations(model) },
      ].filter((group) => group.roots.length > 0);
      counts.textContent = `${formatNumber(model.analysis.coverage.constructed)} constructed`;
      search.parentElement!.hidden = groups.length === 0;
      draw();
    },
    select,
    focusSearch() {
      element.querySelector<HTMLElement>('.collapse[aria-expanded=false]')?.click();
      search.select();
    },
    destroy: () => resizes.disconnect(),
  };
}
