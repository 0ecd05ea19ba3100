import { select } from 'd3-selection';
import type { Location } from '../../../tracer/analysis/finding.ts';
import { shortPaths } from '../../../tracer/story/short-paths.ts';
import type { SourceFile } from '../../../tracer/trace/format.ts';
import { collapseButton } from '../collapse.ts';
import { el, fill, revealIn } from '../dom.ts';
import type { PlaceLink } from '../editor-link.ts';
import { icon } from '../icons.ts';
import { drawLine, isWithin, type SourceNote } from './source-line.ts';
import { readSource, type SourceText } from './source-text.ts';
import './source.css';

/** Matches --source-line in source.css. Lines that are not drawn are taken not to wrap. */
const LINE_HEIGHT = 19;
/** Only the lines in view, and this many on either side, are in the document. */
const SPARE_LINES = 15;

export interface SourcePaneOptions {
  files: SourceFile[];
  /** The files that get a tab from the start. */
  paths: string[];
  label: string;
  notes: SourceNote[];
  link?: PlaceLink;
  ranAt?(file: string, line: number): boolean;
  /** `column` is left out for a click beside the code. */
  onPick?(file: string, line: number, column?: number): void;
  /** The up or down arrow was pressed. */
  onMove?(file: string, line: number, direction: 1 | -1): void;
}

/** What a pane has in view: a file, its top line, and how far that is scrolled out. */
export interface Sight {
  path: string;
  line: number;
  offset: number;
}

export interface SourcePane {
  element: HTMLElement;
  /** Highlights a place and scrolls to it, with `alongside` in view too if both fit. */
  show(at: Location | undefined, alongside?: Location): void;
  sight(): Sight;
  restore(sight: Sight): void;
  destroy(): void;
}

const texts = new WeakMap<SourceFile, SourceText>();

function textOf(file: SourceFile): SourceText {
  if (!texts.has(file)) texts.set(file, readSource(file));
  return texts.get(file)!;
}

export function createSourcePane(options: SourcePaneOptions): SourcePane {
  const files = new Map(options.files.map((file) => [file.path, file]));
  const paths = [...options.paths];
  const shortPath = shortPaths([...files.keys(), ...paths]);
  const tabs = el('div', { class: 'source-tabs' });
  const lines = el('div', { class: 'source-lines', onclick: pick });
  const scroller = el(
    'div',
    { class: 'source-scroll', tabindex: 0, role: 'group', 'aria-label': 'Code', onkeydown: move },
    lines,
  );
  const element = el('section', { class: 'source', 'aria-label': options.label });
  const linkBox = el('span');
  const toggle = collapseButton(element, 'Source', [icon('chevron')]);
  fill(element, el('div', { class: 'source-head' }, toggle, tabs, linkBox), scroller);
  let path = '';
  let current: Location | undefined;
  let partner: Location | undefined;
  /** The pane's height when it was restored. Its first measuring is then no reason to scroll. */
  let restoredAt: number | undefined;
  let drawn = { first: 0, last: 0 };

  function pick({ target }: MouseEvent): void {
    const row = (target as Element).closest<HTMLElement>('[data-line]');
    // A drag that selects text is not a click on a step.
    if (!row || getSelection()?.isCollapsed === false) return;
    const { column } = (target as HTMLElement).dataset;
    options.onPick?.(path, Number(row.dataset.line), column ? Number(column) : undefined);
  }

  function move(event: KeyboardEvent): void {
    if (!options.onMove || (event.key !== 'ArrowDown' && event.key !== 'ArrowUp')) return;
    event.preventDefault();
    const line = current?.file === path ? current.line : 0;
    options.onMove(path, line, event.key === 'ArrowDown' ? 1 : -1);
  }

  const rowOf = (line: number): HTMLElement | null => lines.querySelector(`[data-line="${line}"]`);

  /** The line at the top of the pane, and how far it is scrolled out. */
  function topLine(): { line: number; offset: number } {
    const { scrollTop } = scroller;
    const rows = [...lines.querySelectorAll<HTMLElement>('[data-line]')];
    const row = rows.findLast(({ offsetTop }) => offsetTop <= scrollTop);
    const offset = scrollTop - (row?.offsetTop ?? 0);
    const line = Number(row?.dataset.line ?? 1);
    if (row && offset < row.offsetHeight) return { line, offset };
    return { line: line + Math.floor(offset / LINE_HEIGHT), offset: offset % LINE_HEIGHT };
  }

  const linesInView = (): number => Math.ceil(scroller.clientHeight / LINE_HEIGHT);

  /** Draws the lines around one, as many as could be in view with it. */
  function draw(around: number): void {
    const file = files.get(path);
    if (!file?.text) {
      lines.style.padding = '';
      const text = path ? `The trace does not hold the text of ${path}.` : 'No source to show.';
      return fill(lines, el('p', { class: 'source-missing' }, text));
    }
    const text = textOf(file);
    const reach = linesInView() + SPARE_LINES;
    const last = Math.min(text.lineCount, around + reach);
    const first = Math.max(1, Math.min(last, around - reach));
    const notes = options.notes.filter((note) => note.at.file === path);
    const here = current?.file === path ? current : undefined;
    const drawNumber = (number: number): HTMLElement =>
      drawLine(number, text.line(number), {
        current: here,
        notes: notes.filter((note) => note.at.line === number),
        ran: options.ranAt?.(path, number) ?? false,
      });
    // A line is drawn again only if its part in the current place has changed.
    const keyOf = (number: number): string =>
      `${path}:${number} ${here?.line === number ? JSON.stringify(here) : isWithin(here, number)}`;
    select(lines)
      .selectChildren<HTMLElement, { key: string }>()
      .data(
        Array.from({ length: last - first + 1 }, (_, index) => ({
          number: first + index,
          key: keyOf(first + index),
        })),
        (line) => line?.key,
      )
      .join((enter) => enter.append(({ number }) => drawNumber(number)));
    drawn = { first: first > 1 ? first : -Infinity, last: last < text.lineCount ? last : Infinity };
    lines.style.padding = `${(first - 1) * LINE_HEIGHT}px 0 ${(text.lineCount - last) * LINE_HEIGHT}px`;
    lines.style.setProperty('--digits', String(String(text.lineCount).length));
  }

  function drawIfUncovered(): void {
    const { line, offset } = topLine();
    if (line > drawn.first && line + linesInView() < drawn.last) return;
    scrollToTop(line, offset);
  }

  function scrollToTop(line: number, offset: number): void {
    draw(line);
    const row = rowOf(line);
    if (row) scroller.scrollTop = row.offsetTop + offset;
  }

  function restore(sight: Sight): void {
    if (!files.has(sight.path)) return;
    openFile(sight.path);
    scrollToTop(sight.line, sight.offset);
    restoredAt = scroller.clientHeight;
  }

  /** Brings a line into view, with another if both fit. */
  function scrollTo(line: number, other: number | undefined, isNewFile: boolean): void {
    const before = topLine();
    draw(line);
    const row = rowOf(line);
    if (!row) return;
    const height = scroller.clientHeight;
    const extent = (rows: HTMLElement[]): [top: number, bottom: number] => [
      Math.min(...rows.map(({ offsetTop }) => offsetTop)),
      Math.max(...rows.map(({ offsetTop, offsetHeight }) => offsetTop + offsetHeight)),
    ];
    const both = extent([row, rowOf(other ?? line) ?? row]);
    const [top, bottom] = both[1] - both[0] <= height ? both : extent([row]);
    const anchor = isNewFile ? null : rowOf(before.line);
    const kept = anchor ? anchor.offsetTop + before.offset : Infinity;
    const centred = Math.min(top, (top + bottom - height) / 2);
    const isInView = kept <= top && bottom <= kept + height;
    scroller.scrollTop = isInView
      ? kept
      : top - Math.floor((top - centred) / LINE_HEIGHT) * LINE_HEIGHT;
  }

  function tabFor(tabPath: string): HTMLElement {
    const onclick = (): void => {
      const start = [current, ...options.notes.map((note) => note.at)].find(
        (at) => at?.file === tabPath,
      );
      openFile(tabPath);
      scrollTo(start?.line ?? 1, undefined, true);
      linkTo(start ?? { file: tabPath, line: 1, column: 1, endLine: 1, endColumn: 1 });
    };
    return el('button', { title: tabPath, onclick }, shortPath(tabPath));
  }

  function openFile(next: string): void {
    path = next;
    if (!paths.includes(path)) paths.push(path);
    tabs.append(...paths.slice(tabs.childElementCount).map(tabFor));
    paths.forEach((each, index) =>
      tabs.children[index]!.setAttribute('aria-pressed', String(each === path)),
    );
    revealIn(tabs, tabs.children[paths.indexOf(path)]!);
  }

  const linkTo = (at: Location): void => fill(linkBox, options.link?.(at));

  function show(at: Location | undefined, alongside?: Location): void {
    [current, partner] = [at, alongside];
    if (!at) {
      if (!path && paths[0]) openFile(paths[0]);
      return draw(topLine().line);
    }
    const isNewFile = at.file !== path;
    if (isNewFile) openFile(at.file);
    scrollTo(at.line, alongside?.file === at.file ? alongside.line : undefined, isNewFile);
    linkTo(at);
  }

  scroller.addEventListener('scroll', drawIfUncovered, { passive: true });
  const observer = new ResizeObserver(() => {
    const isAsRestored = restoredAt === scroller.clientHeight;
    restoredAt = undefined;
    if (current?.file === path && !isAsRestored) show(current, partner);
    else drawIfUncovered();
  });
  observer.observe(scroller);
  return {
    element,
    show,
    restore,
    sight: () => ({ path, ...topLine() }),
    destroy: () => observer.disconnect(),
  };
}
