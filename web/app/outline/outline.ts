import type { Finding } from '../../../tracer/analysis/finding.ts';
import { hasOwnStory } from '../../../tracer/story/finding-story.ts';
import type { Story } from '../../../tracer/story/story.ts';
import { collapseButton } from '../collapse.ts';
import { el, fill } from '../dom.ts';
import { icon } from '../icons.ts';
import type { RunModel } from '../run-model.ts';
import type { Selection } from '../selection.ts';
import { formatNumber, plural } from '../text.ts';
import { classHierarchy, type OutlineNode, staticInitializations } from './hierarchy.ts';
import { createTree, type Tree } from './tree.ts';
import './outline.css';

export interface Outline {
  element: HTMLElement;
  /** Shows another state of the run, keeping the search. */
  setModel(model: RunModel): void;
  /** Marks the class of a story, or of its finding. `reveals` scrolls to it. */
  select(story: Story, finding: Finding | undefined, reveals: boolean): void;
  search(): string;
  setSearch(text: string): void;
  focusSearch(): void;
  destroy(): void;
}

/** A class opens on its first finding. A base that was never constructed on its own stands for its first subclass. */
function selectionFor(model: RunModel, start: OutlineNode): Selection {
  let node = start;
  while (node.constructions.length + node.findings.length === 0 && node.children[0])
    node = node.children[0];
  const { constructions, findings } = node;
  const finding = model.analysis.findings.find((each) => findings.includes(each));
  if (!finding) return { construction: constructions[0], view: 'overview' };
  const construction = hasOwnStory(model.trace, finding)
    ? undefined
    : constructions.find((each) => model.findingsIn(each).includes(finding));
  return { finding: finding.id, construction };
}

/** The class hierarchy and the static initializations, under one search box. */
export function createOutline(
  onOpen: (selection: Selection) => void,
  onSearch: () => void,
): Outline {
  const search = el('input', {
    type: 'search',
    placeholder: 'Search class, field or file',
    'aria-label': 'Search by class, field or file',
    autocomplete: 'off',
    spellcheck: 'false',
    oninput() {
      collapsed.clear();
      draw();
      onSearch();
    },
    onkeydown: leaveSearch,
  });
  const status = el('p', { class: 'outline-status', role: 'status' });
  const scroller = el('div', { class: 'outline-scroll', 'data-scrolls': true, onscroll: drawRows });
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
  let isSelected: (node: OutlineNode) => boolean = () => false;
  const collapsed = new Set<string>();

  const resizes = new ResizeObserver(drawRows);
  resizes.observe(scroller);

  function drawRows(): void {
    for (const tree of trees) tree.draw();
  }

  function leaveSearch(event: KeyboardEvent): void {
    if (event.key !== 'ArrowDown' && event.key !== 'Enter') return;
    event.preventDefault();
    const first = trees.find((tree) => tree.matches > 0)?.focusFirstMatch();
    if (event.key === 'Enter') first?.click();
  }

  function draw(): void {
    const query = search.value.trim();
    const activeKey = scroller.querySelector<HTMLElement>('[data-key]:focus')?.dataset.key;
    const open = (node: OutlineNode): void => onOpen(selectionFor(model, node));
    trees = groups.map((group) =>
      createTree({ ...group, query, collapsed, activeKey, scroller, onOpen: open }),
    );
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
    for (const tree of trees) tree.select(isSelected, false);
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
    select({ construction }, finding, reveals) {
      isSelected = (node) =>
        construction < 0
          ? node.findings.some((each) => each === finding)
          : node.constructions.includes(construction);
      for (const tree of trees) tree.select(isSelected, reveals);
    },
    search: () => search.value,
    setSearch(text) {
      if (text === search.value) return;
      search.value = text;
      draw();
    },
    focusSearch() {
      element.querySelector<HTMLElement>('.collapse[aria-expanded=false]')?.click();
      search.select();
    },
    destroy: () => resizes.disconnect(),
  };
}
