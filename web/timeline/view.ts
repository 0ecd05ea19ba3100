import type { Finding } from '../../tracer/analysis/finding.ts';
import { describe } from '../../tracer/report/embed-data/describe.ts';
import { everything, fold, unfold, type Focus } from '../../tracer/story/focus.ts';
import { isFolded } from '../../tracer/story/folds.ts';
import { stepsOfMember } from '../../tracer/story/members.ts';
import { emptyStory, type Story } from '../../tracer/story/story.ts';
import type { Flag } from './draw/cursor.ts';
import { createSvg, drawTimeline, type Drawing } from './draw/draw.ts';
import { drawLegend } from './draw/legend.ts';
import { isFoldable } from './layout/columns.ts';
import { findingsAround, fittingPlan, LAPTOP } from './layout/fitting.ts';
import { layoutPlan } from './layout/layout.ts';
import { AXIS_HEIGHT } from './layout/metrics.ts';
import { planTimeline, type Plan } from './layout/plan.ts';
import { neighbourOf } from './layout/search.ts';
import type { Layout, Size, Viewport } from './layout/types.ts';
import { fitted, magnified, readable, type Magnification } from './magnification.ts';
import { listenForPinch } from './pinch.ts';
import { pointedAt, scrollDownToShow, scrollToShow } from './pointing.ts';
import { element } from './widgets/dom.ts';

export interface TimelineViewOptions {
  onSelect?(step: number): void;
  /** The user clicked a field's name. */
  onField?: ((name: string) => void) | undefined;
  /** After every scroll, zoom, fold or resize. */
  onChange?(): void;
}

/** Taller than any screen, and within what browsers can lay out. */
const ENDLESS = 100_000;

const EMPTY = emptyStory();

/** A timeline that scrolls, zooms and folds. It draws only what is in sight. */
export class TimelineView {
  readonly scroller = element('div', 'it-scroller');
  readonly element = element('div', 'it-timeline', this.scroller);
  readonly #track = element('div', 'it-track');
  readonly #header = createSvg(document).classed('it-header', true).attr('aria-hidden', 'true');
  readonly #picture = createSvg(document).attr('role', 'img');
  readonly #legend = createSvg(document).attr('aria-hidden', 'true');
  readonly #resizes = new ResizeObserver(() => requestAnimationFrame(() => this.resize()));
  readonly #options: TimelineViewOptions;
  #story = EMPTY;
  #plan: Plan = planTimeline(EMPTY, [], everything(EMPTY));
  #layout: Layout = layoutPlan(this.#plan);
  #drawing?: Drawing;
  /** Undefined until someone folds or zooms, so that the picture keeps suiting its room. */
  #chosenFocus?: Focus;
  #chosenMagnification?: Magnification;
  #magnification: Magnification = { zoom: 1, scale: 1 };
  #room: Size = LAPTOP;
  #x = 0;
  #step?: number;
  #finding?: number;
  #member?: string;
  #flag?: Flag;

  constructor(options: TimelineViewOptions = {}) {
    this.#options = options;
    this.#track.append(this.#header.node()!, this.#picture.node()!);
    this.scroller.append(this.#track);
    this.element.append(this.#legend.node()!);
    this.scroller.tabIndex = 0;
    this.scroller.setAttribute('role', 'group');
    this.scroller.setAttribute('aria-label', 'Timeline');
    this.scroller.addEventListener('scroll', () => this.#followScroll());
    this.#track.addEventListener('click', (event) => this.#click(event));
    listenForPinch(this.scroller, (factor, clientX) =>
      this.zoomBy(factor, clientX - this.scroller.getBoundingClientRect().left),
    );
    this.#resizes.observe(this.scroller);
  }

  get layout(): Layout {
    return this.#layout;
  }

  /** In the layout's units. */
  get viewport(): Viewport {
    const width = this.#room.width / this.#magnification.scale - this.#layout.gutter;
    return { x: this.#x, width: Math.max(1, width) };
  }

  /** Pixels on the screen for each of the layout's. */
  get scale(): number {
    return this.#magnification.scale;
  }

  /** Whether no step is folded away. */
  get showsEverything(): boolean {
    return this.#layout.shownSteps.length === this.#story.steps.length;
  }

  /** Whether someone has folded or unfolded anything. */
  get isRefolded(): boolean {
    return this.#chosenFocus !== undefined;
  }

  /** `keep` holds on to the folds, zoom and scroll, for a newer version of the same story. */
  show(story: Story, findings: Finding[], { keep = false } = {}): void {
    const isSameLength = story.steps.length === this.#story.steps.length;
    if (!keep || !isSameLength) this.#chosenFocus = undefined;
    if (!keep) {
      this.#chosenMagnification = this.#step = this.#finding = this.#member = undefined;
      this.#x = this.scroller.scrollTop = 0;
    }
    this.#story = story;
    this.#room = this.#measure();
    this.#picture.attr('aria-label', describe(story, findings));
    this.#replan(findings);
  }

  /** A step that is folded away is unfolded, unless `unfolds` is false: the cursor is then on its fold. */
  setStep(step: number, { unfolds = true, scrolls = true } = {}): void {
    this.#step = step;
    if (step in this.#layout.stepX) {
      const here = this.#story.marks.filter((mark) => mark.step === step);
      if (unfolds && here[0] && !here.some(({ finding }) => finding === this.#finding))
        this.setFinding(here[0].finding);
      if (unfolds && isFolded(this.#plan.story, step))
        this.#refold(unfold(this.#story, this.#plan.focus, step));
      if (scrolls) this.#scrollToStep(step);
    }
    this.#drawing?.setStep(step);
  }

  /** Turns the picture to one of the story's findings. `keep` leaves the reader's own folds as they are. */
  setFinding(finding: number, { keep = false } = {}): void {
    this.#finding = finding;
    if (this.#plan.focus.findings.includes(finding)) return;
    const chosen = keep ? this.#chosenFocus : undefined;
    this.#refold(chosen && { ...chosen, findings: [finding] });
  }

  /** Turns the picture to the steps of one member, or away from them. */
  setMember(name: string | undefined): void {
    if (name === this.#member) return;
    this.#member = name;
    this.#refold(undefined);
  }

  setFlag(flag: Flag | undefined): void {
    this.#flag = flag;
    this.#replan();
  }

  /** Unfolds everything; if all is unfolded, goes back to the finding. */
  toggleEverything(): void {
    this.#chosenMagnification = undefined;
    // Right under the lanes, the current step's field can be in view with its code.
    const leading = this.#story.steps[this.#step ?? -1]?.lifeline;
    this.#refold(this.showsEverything ? undefined : { ...everything(this.#story), leading });
    if (this.#step !== undefined) this.setStep(this.#step, { unfolds: false });
  }

  /** `anchor` is the distance from the scroller's left edge of the point that stays put. */
  zoomBy(factor: number, anchor = (this.#room.width + this.#layout.gutter) / 2): void {
    const before = this.#magnification;
    const after = magnified(this.#plan, this.#room, before, factor);
    const offsetAt = ({ scale }: Magnification): number =>
      Math.max(0, anchor / scale - this.#layout.gutter);
    this.#chosenMagnification = after;
    this.#arrange(((this.#x + offsetAt(before)) / before.zoom) * after.zoom - offsetAt(after));
  }

  fit(): void {
    this.#room = this.#measure();
    this.#chosenMagnification = fitted(this.#plan, this.#room);
    this.#arrange(0);
  }

  /** In the layout's units. */
  scrollTo(x: number): void {
    this.#draw(x);
    this.scroller.scrollLeft = this.#x * this.#magnification.scale;
  }

  /** Opens the fold at the step or right after it; without one, folds the span around the step. */
  toggleFoldAt(step: number): void {
    const { story } = this.#plan;
    const folded = [step, step + 1].find((near) => isFolded(story, near));
    let span = story.steps[folded ?? step]?.span;
    while (folded === undefined && span !== undefined && !isFoldable(story, span))
      span = story.spans[span]!.parent;
    if (span !== undefined) this.#toggleFold(span);
  }

  neighbour(step: number, direction: 1 | -1): number {
    return neighbourOf(this.#layout, step, direction);
  }

  /** Suits the picture to its room. Only a room that grows around a picture of fixed size needs the call. */
  resize(): void {
    const room = this.#measure();
    if (room.width === this.#room.width && room.height === this.#room.height) return;
    this.#room = room;
    this.#replan();
    if (this.#step !== undefined) this.setStep(this.#step, { unfolds: false });
  }

  destroy(): void {
    this.#resizes.disconnect();
    this.element.remove();
  }

  /** The room is what the page's styles would give to a picture of endless height. */
  #measure(): Size {
    this.#track.style.minHeight = `${ENDLESS}px`;
    const height = this.scroller.offsetHeight;
    this.#track.style.minHeight = '';
    const width = this.scroller.clientWidth;
    return width > 0 ? { width, height } : this.#room;
  }

  #refold(focus: Focus | undefined): void {
    this.#chosenFocus = focus;
    this.#replan();
  }

  #toggleFold(index: number): void {
    const { story, focus } = this.#plan;
    const span = story.spans[index]!;
    const opens = span.kind === 'fold';
    this.#refold(opens ? unfold(this.#story, focus, span.start, span.end) : fold(focus, span));
    const x = this.#layout.stepX[span.start]!;
    if (x < this.#x || x > this.#x + this.viewport.width) this.scrollTo(x - 40);
    if (!opens && isFolded(this.#plan.story, this.#step ?? -1))
      this.#options.onSelect?.(span.start);
  }

  #replan(findings = this.#plan.findings): void {
    const story = this.#story;
    const flagged = this.#flag && story.steps[this.#flag.step] ? [this.#flag.step] : [];
    const kept = [...flagged, ...stepsOfMember(story, this.#member)];
    const about = findingsAround(story, this.#finding, this.#member);
    // A page that scrolls would give any height, but a screen does not show it.
    const room = { ...this.#room, height: Math.min(this.#room.height, innerHeight * 0.7) };
    this.#plan = this.#chosenFocus
      ? planTimeline(story, findings, this.#chosenFocus, Math.max(room.width, LAPTOP.width))
      : fittingPlan(story, findings, about, room, kept);
    this.#arrange(this.#x);
  }

  #arrange(x: number): void {
    this.#magnification = this.#chosenMagnification ?? readable(this.#plan, this.#room);
    const { zoom, scale } = this.#magnification;
    const { width } = this.#room;
    const layout = layoutPlan(this.#plan, { zoom, room: width / scale });
    this.#layout = layout;
    this.#track.style.width = `${Math.floor((layout.gutter + layout.width) * scale + 0.01)}px`;
    const parts = [
      [this.#header, 0, AXIS_HEIGHT],
      [this.#picture, AXIS_HEIGHT, layout.height - AXIS_HEIGHT],
    ] as const;
    for (const [svg, top, height] of parts) {
      svg.attr('width', width).attr('height', height * scale);
      svg.attr('viewBox', `0 ${top} ${width / scale} ${height}`);
    }
    this.#legend.selectChildren().remove();
    this.#legend.attr('width', '100%').attr('height', drawLegend(this.#legend, layout, width));
    this.scrollTo(x);
  }

  #draw(x: number): void {
    this.#x = Math.round(Math.max(0, Math.min(x, this.#layout.width - this.viewport.width)));
    for (const svg of [this.#header, this.#picture]) svg.selectChildren().remove();
    const options = { viewport: this.viewport, flag: this.#flag, header: this.#header };
    this.#drawing = drawTimeline(this.#picture, this.#layout, options);
    this.#drawing.setStep(this.#step);
    this.#drawing.setScroll(this.scroller.scrollTop / this.#magnification.scale);
    this.#options.onChange?.();
  }

  #followScroll(): void {
    const { scrollLeft, scrollTop } = this.scroller;
    const { scale } = this.#magnification;
    if (Math.abs(scrollLeft - this.#x * scale) >= 1) this.#draw(scrollLeft / scale);
    this.#drawing?.setScroll(scrollTop / scale);
    this.#track.classList.toggle('it-scrolled', scrollTop > 0);
  }

  #scrollToStep(step: number): void {
    const x = scrollToShow(this.#layout, this.viewport, step);
    if (x !== this.#x) this.scrollTo(x);
    const { scrollTop, clientHeight } = this.scroller;
    const { scale } = this.#magnification;
    const y = scrollDownToShow(this.#layout, scrollTop / scale, clientHeight / scale, step);
    this.scroller.scrollTop = y * scale;
  }

  #click(event: MouseEvent): void {
    const fromEdge = event.clientX - this.scroller.getBoundingClientRect().left;
    const left = fromEdge / this.#magnification.scale - this.#layout.gutter;
    const {
      fold: span,
      fields,
      step,
    } = pointedAt(this.#layout, event.target as Element, left + this.#x);
    const field = (event.target as Element)
      .closest('.it-field')
      ?.querySelector('title')?.textContent;
    if (span !== undefined) this.#toggleFold(span);
    else if (fields) this.#refold({ ...this.#plan.focus, allFields: true });
    else if (field) this.#options.onField?.(field);
    else if (step !== undefined && left >= 0) this.#options.onSelect?.(step);
  }
}

export const createTimelineView = (options?: TimelineViewOptions): TimelineView =>
  new TimelineView(options);
