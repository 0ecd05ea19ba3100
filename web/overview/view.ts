import type { Finding } from '../../tracer/analysis/finding.ts';
import { describeOverview } from '../../tracer/report/embed-data/describe.ts';
import { overviewOf, type Overview } from '../../tracer/story/overview.ts';
import type { Story } from '../../tracer/story/story.ts';
import { createSvg } from '../timeline/draw/draw.ts';
import { element } from '../timeline/widgets/dom.ts';
import { drawOverview } from './draw.ts';
import { layoutOverview } from './layout.ts';
import { memberTable } from './table.ts';

/** A smaller room scrolls, and hides no more. */
const LEAST_HEIGHT = 560;

export interface OverviewOptions {
  /** A row, or a member's name in the picture, was chosen. `step` is the write that the name stands for. */
  onMember(name: string, step?: number): void;
  onStep(step: number): void;
}

/** The order of a construction, beside its table of members. */
export class OverviewView {
  readonly #picture = createSvg(document).attr('role', 'img');
  readonly #order = element('div', 'it-order', this.#picture.node()!);
  readonly #members = element('div', 'it-members');
  readonly element = element(
    'div',
    'it-overview',
    element('div', 'it-overview-grid', this.#order, this.#members),
  );
  readonly #resizes = new ResizeObserver(() => requestAnimationFrame(() => this.#draw()));
  #shown?: { overview: Overview; findings: Finding[] };

  constructor({ onMember, onStep }: OverviewOptions) {
    for (const [box, label] of [
      [this.#order, 'Order of the classes'],
      [this.#members, 'Table of members'],
    ] as const) {
      Object.assign(box, { tabIndex: 0, role: 'group', ariaLabel: label });
    }
    const dataAt = ({ target }: Event): DOMStringMap =>
      (target as Element).closest<HTMLElement>('[data-member], [data-step]')?.dataset ?? {};
    this.element.addEventListener('click', (event) => {
      const { member, step } = dataAt(event);
      if (member !== undefined) onMember(member, step === undefined ? undefined : Number(step));
      else if (step !== undefined) onStep(Number(step));
    });
    this.element.addEventListener('pointerover', (event) => this.#point(dataAt(event).member));
    this.element.addEventListener('pointerleave', () => this.#point(undefined));
    this.#resizes.observe(this.element);
  }

  /** Call while the element is on the screen. `keep` holds on to the scrolling, for a newer state of the same story. */
  show(story: Story, findings: Finding[], { keep = false } = {}): void {
    if (story === this.#shown?.overview.story) return this.#draw();
    const overview = overviewOf(story);
    this.#shown = { overview, findings };
    this.#members.replaceChildren(...memberTable(overview, findings));
    if (!keep) this.#members.scrollTop = this.#order.scrollTop = 0;
    this.#picture.attr('aria-label', describeOverview(overview, findings));
    this.#draw();
  }

  destroy(): void {
    this.#resizes.disconnect();
  }

  /** Marks one member in the picture and in the table at once. */
  #point(name: string | undefined): void {
    for (const part of this.element.querySelectorAll<HTMLElement>('[data-member]'))
      part.classList.toggle('it-pointed', part.dataset.member === name);
  }

  #draw(): void {
    const width = this.#order.offsetWidth;
    if (!this.#shown || width === 0) return;
    // The room is what the page's styles would give to a picture of endless height.
    this.#picture.attr('height', 100_000);
    const given = this.#order.offsetHeight;
    const isStacked = this.#members.offsetTop > this.#order.offsetTop;
    const height = isStacked
      ? 2 * LEAST_HEIGHT
      : Math.max(LEAST_HEIGHT, given > innerHeight ? innerHeight - 150 : given);
    const layout = layoutOverview(this.#shown.overview, { width, height });
    this.#picture.attr('width', '100%').attr('height', Math.floor(layout.height * layout.scale));
    this.#picture.attr('viewBox', `0 0 ${layout.width} ${layout.height}`).selectChildren().remove();
    drawOverview(this.#picture, layout, this.#shown.findings);
  }
}
