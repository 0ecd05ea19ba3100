import { select } from 'd3-selection';
import type { Location } from '../../../tracer/analysis/finding.ts';
import type { SourceFile } from '../../../tracer/trace/format.ts';
import { el, fill, revealIn } from '../dom.ts';
import { fileName } from '../text.ts';
import { drawLine, isWithin, type SourceNote } from './source-line.ts';
import { readSource, type SourceText } from './source-text.ts';
import './source.css';

/** Matches --source-line in source.css. */
const LINE_HEIGHT = 20;
/** Only the lines in view, and this many on either side, are in the document. */
const SPARE_LINES = 25;

export interface SourcePaneOptions {
  files: SourceFile[];
  /** The files that get a tab from the start. */
  paths: string[];
  label: string;
  notes: SourceNote[];
  ranAt?(file: string, line: number): boolean;
  /** `column` is left out for a click beside the code. */
  onPick?(file: string, line: number, column?: number): void;
  /** The up or down arrow was pressed. */
  onMove?(file: string, line: number, direction: 1 | -1): void;
}

export interface SourcePane {
  element: HTMLElement;
  /** Highlights a place and scrolls to it, with `alongside` in view too if both fit. */
  show(at: Location | undefined, alongside?: Location): void;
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
  const tabs = el('div', { class: 'source-tabs' });
  const lines = el('div', { class: 'source-lines', onclick: pick });
  const scroller = el(
    'div',
    { class: 'source-scroll', tabindex: 0, role: 'group', 'aria-label': 'Code', onkeydown: move },
    lines,
  );
  const element = el('section', { class: 'source', 'aria-label': options.label }, tabs, scroller);
  let path = '';
  let current: Location | undefined;
  let partner: Location | undefined;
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

  function linesInView(top = scroller.scrollTop): { first: number; last: number } {
    return {
      first: Math.ceil(top / LINE_HEIGHT) + 1,
      last: Math.floor((top + scroller.clientHeight) / LINE_HEIGHT),
    };
  }

  function draw(top = scroller.scrollTop): void {
    const file = files.get(path);
    if (!file?.text) {
      lines.style.padding = '';
      const text = path ? `The trace does not hold the text of ${path}.` : 'No source to show.';
      return fill(lines, el('p', { class: 'source-missing' }, text));
    }
    const text = textOf(file);
    const view = linesInView(top);
    const last = Math.min(text.lineCount, view.last + SPARE_LINES);
    const first = Math.max(1, Math.min(last, view.first - SPARE_LINES));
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

    if (scroller.scrollTop !== top) scroller.scrollTop = top;
  }

  function drawIfUncovered(): void {
    const view = linesInView();
    if (view.first <= drawn.first || view.last >= drawn.last) draw();
  }

  function tabFor(tabPath: string): HTMLElement {
    const ambiguous = paths.some(
      (other) => other !== tabPath && fileName(other) === fileName(tabPath),
    );
    const onclick = (): void => {
      const start = [current, ...options.notes.map((note) => note.at)].find(
        (at) => at?.file === tabPath,
      );
      openFile(tabPath);
      draw(start ? centred(start.line) : 0);
    };
    return el('button', { title: tabPath, onclick }, ambiguous ? tabPath : fileName(tabPath));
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

  const centred = (line: number): number =>
    Math.max(0, Math.round(line - 0.5 - scroller.clientHeight / LINE_HEIGHT / 2)) * LINE_HEIGHT;

  function show(at: Location | undefined, alongside?: Location): void {
    [current, partner] = [at, alongside];
    if (!at) {
      if (!path && paths[0]) openFile(paths[0]);
      return draw();
    }
    const view = linesInView();
    const fits =
      alongside?.file === at.file &&
      Math.abs(alongside.line - at.line) < view.last - view.first - 1;
    const [a, b] = [at.line, fits ? alongside.line : at.line];
    const inView = at.file === path && Math.min(a, b) >= view.first && Math.max(a, b) < view.last;
    if (at.file !== path) openFile(at.file);
    draw(inView ? scroller.scrollTop : centred((a + b) / 2));
    revealColumn();
  }

  function revealColumn(): void {
    const focus = lines.querySelector<HTMLElement>('.source-focus');
    const left = focus?.offsetLeft ?? 0;
    const width = scroller.clientWidth;
    const hidden =
      left < scroller.scrollLeft + width / 5 || left > scroller.scrollLeft + width * 0.8;
    if (hidden) scroller.scrollLeft = left < width * 0.8 ? 0 : left - width / 3;
  }

  scroller.addEventListener('scroll', drawIfUncovered, { passive: true });
  const observer = new ResizeObserver(() =>
    current?.file === path ? show(current, partner) : drawIfUncovered(),
  );
  observer.observe(scroller);
  return { element, show, destroy: () => observer.disconnect() };
}
