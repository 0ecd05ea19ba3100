import type { Finding } from '../../tracer/analysis/finding.ts';
import type { Story } from '../../tracer/analysis/story/story.ts';
import { describe } from '../../tracer/report/exhibit/describe.ts';
import type { Flag } from './draw/cursor.ts';
import { createSvg, drawTimeline, type Drawing } from './draw/draw.ts';
import { drawLegend } from './draw/legend.ts';
import { initialFolds, isFoldable, unfoldTo } from './layout/folding.ts';
import { gutterOf, layoutPlan } from './layout/layout.ts';
import { planTimeline, type Plan } from './layout/plan.ts';
import { neighbourOf } from './layout/search.ts';
import type { Layout, Viewport } from './layout/types.ts';
import { pointedAt, scrollToShow } from './pointing.ts';
import { element } from './widgets/dom.ts';

export interface TimelineViewOptions {
  onSelect?(step: number): void;
  /** After every scroll, zoom, fold or resize. */
  onChange?(): void;
}

const LARGEST_ZOOM = 8;
/** A short story is stretched to fill its room, up to this. */
const LARGEST_STRETCH = 2.2;
/** Until the element is in a page and has a width. */
const ASSUMED_ROOM = 800;

const EMPTY: Story = {
  construction: -1,
  kind: 'instance',
  className: '',
  title: '',
  count: 0,
  outcome: 'returned',
  lanes: [],
  steps: [],
  spans: [],
  lifelines: [],
  marks: [],
  notices: [],
};

/** A timeline that scrolls, zooms and folds. It draws only what is in sight. */
export class TimelineView {
  readonly scroller = element('div', 'it-scroller');
  readonly element = element('div', 'it-timeline', this.scroller);
  readonly #track = element('div', 'it-track');
  readonly #picture = createSvg(document).attr('role', 'img');
  readonly #legend = createSvg(document).attr('aria-hidden', 'true');
  readonly #resizes = new ResizeObserver(() => requestAnimationFrame(() => this.#resize()));
  readonly #options: TimelineViewOptions;
  #folded: ReadonlySet<number> = new Set();
  #plan: Plan = planTimeline(EMPTY, [], this.#folded);
  #layout: Layout = layoutPlan(this.#plan);
  #drawing?: Drawing;
  /** Undefined until someone zooms, so that a short story keeps filling its room. */
  #chosenZoom?: number;
  #room = ASSUMED_ROOM;
  #x = 0;
  #step?: number;
  #flag?: Flag;

  constructor(options: TimelineViewOptions = {}) {
    this.#options = options;
    this.#track.append(this.#picture.node()!);
    this.scroller.append(this.#track);
    this.element.append(this.#legend.node()!);
    this.scroller.tabIndex = 0;
    this.scroller.setAttribute('role', 'group');
    this.scroller.setAttribute('aria-label', 'Timeline');
    this.scroller.addEventListener('scroll', () => {
      if (Math.abs(this.scroller.scrollLeft - this.#x) >= 1) this.#draw(this.scroller.scrollLeft);
    });
    this.#track.addEventListener('click', (event) => this.#click(event));
    this.#resizes.observe(this.scroller);
  }

  get layout(): Layout {
    return this.#layout;
  }

  get folded(): ReadonlySet<number> {
    return this.#folded;
  }

  get viewport(): Viewport {
    return { x: this.#x, width: Math.max(1, this.#room - this.#layout.gutter) };
  }

  get zoom(): number {
    return this.#chosenZoom ?? Math.max(1, Math.min(this.#fittingZoom, LARGEST_STRETCH));
  }

  get #fittingZoom(): number {
    return Math.max(1, this.#room - gutterOf(this.#plan, this.#room)) / this.#plan.columns.width;
  }

  /** `keep` holds on to the folds, zoom and scroll, for a newer version of the same story. */
  show(story: Story, findings: Finding[], { keep = false } = {}): void {
    if (!keep) [this.#chosenZoom, this.#step, this.#x] = [undefined, undefined, 0];
    if (!keep) this.#folded = initialFolds(story);
    this.#room = this.scroller.clientWidth || this.#room;
    this.#picture.attr('aria-label', describe(story, findings));
    this.#plan = planTimeline(story, findings, this.#folded);
    this.#arrange(this.#x);
  }

  setStep(step: number | undefined, { reveal = true } = {}): void {
    this.#step = step;
    if (reveal && step !== undefined && step in this.#layout.stepX) {
      if (this.#plan.stepHiddenBy[step] !== undefined) {
        this.setFolded(unfoldTo(this.#plan.story, this.#folded, step));
      }
      const x = scrollToShow(this.#layout, this.viewport, step);
      if (x !== this.#x) this.scrollTo(x);
    }
    this.#drawing?.setStep(step);
  }

  setFlag(flag: Flag | undefined): void {
    this.#flag = flag;
    this.#draw(this.#x);
  }

  /** `anchor` is the distance from the scroller's left edge of the point that stays put. */
  setZoom(zoom: number, anchor = (this.#room + this.#layout.gutter) / 2): void {
    const offset = Math.max(0, anchor - this.#layout.gutter);
    const natural = (this.#x + offset) / this.zoom;
    this.#chosenZoom = Math.max(Math.min(1, this.#fittingZoom), Math.min(zoom, LARGEST_ZOOM));
    this.#arrange(natural * this.zoom - offset);
  }

  fit(): void {
    this.setZoom(Math.min(this.#fittingZoom, LARGEST_STRETCH));
  }

  scrollTo(x: number): void {
    this.#draw(x);
    this.scroller.scrollLeft = this.#x;
  }

  setFolded(folded: ReadonlySet<number>): void {
    this.#folded = folded;
    this.#plan = planTimeline(this.#plan.story, this.#plan.findings, folded);
    this.#arrange(this.#x);
  }

  toggleFold(span: number): void {
    const folded = new Set(this.#folded);
    if (!folded.delete(span)) folded.add(span);
    this.setFolded(folded);
    const start = this.#plan.story.spans[span]?.start;
    if (start === undefined) return;
    const x = this.#layout.stepX[start]!;
    if (x < this.#x || x > this.#x + this.viewport.width) this.scrollTo(x - 40);
    // The current step must not stay inside a fold, or the next reveal would undo it.
    if (this.#plan.stepHiddenBy[this.#step ?? -1] !== undefined) this.#options.onSelect?.(start);
  }

  /** Folds or unfolds the innermost span around the step that can be folded. */
  toggleFoldAt(step: number): void {
    const { spans, steps } = this.#plan.story;
    let span = this.#plan.stepHiddenBy[step] ?? steps[step]?.span;
    while (span !== undefined && !isFoldable(spans[span]!)) span = spans[span]!.parent;
    if (span !== undefined) this.toggleFold(span);
  }

  neighbour(step: number, direction: 1 | -1): number {
    return neighbourOf(this.#layout, step, direction);
  }

  destroy(): void {
    this.#resizes.disconnect();
    this.element.remove();
  }

  #resize(): void {
    const room = this.scroller.clientWidth;
    if (room === 0 || room === this.#room) return;
    this.#room = room;
    this.#arrange(this.#x);
    if (this.#plan.stepHiddenBy[this.#step ?? -1] === undefined) this.setStep(this.#step);
  }

  #arrange(x: number): void {
    const layout = layoutPlan(this.#plan, { zoom: this.zoom, room: this.#room });
    this.#layout = layout;
    this.#track.style.width = `${Math.floor(layout.gutter + layout.width + 0.01)}px`;
    this.#picture.attr('width', this.#room).attr('height', Math.ceil(layout.height));
    this.#legend.selectChildren().remove();
    this.#legend.attr('width', '100%').attr('height', drawLegend(this.#legend, layout, this.#room));
    this.scrollTo(x);
  }

  #draw(x: number): void {
    this.#x = Math.round(Math.max(0, Math.min(x, this.#layout.width - this.viewport.width)));
    this.#picture.selectChildren().remove();
    this.#drawing = drawTimeline(this.#picture, this.#layout, this.viewport, this.#flag);
    this.#drawing.setStep(this.#step);
    this.#options.onChange?.();
  }

  #click(event: MouseEvent): void {
    const left = event.clientX - this.scroller.getBoundingClientRect().left - this.#layout.gutter;
    const { fold, step } = pointedAt(this.#layout, event.target as Element, left + this.#x);
    if (fold !== undefined) this.toggleFold(fold);
    else if (step !== undefined && left >= 0) this.#options.onSelect?.(step);
  }
}

export const createTimelineView = (options?: TimelineViewOptions): TimelineView =>
  new TimelineView(options);
