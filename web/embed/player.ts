import type { Location } from '../../tracer/analysis/finding.ts';
import type { Story } from '../../tracer/analysis/story/story.ts';
import { plural } from '../../tracer/analysis/story/words.ts';
import { findingsIn, type Exhibit } from '../../tracer/report/exhibit/exhibit.ts';
import { printable } from '../timeline/text.ts';
import { createTimelineView } from '../timeline/view.ts';
import { createStepControls } from '../timeline/widgets/controls.ts';
import { element } from '../timeline/widgets/dom.ts';
import { findingCard } from '../timeline/widgets/finding-card.ts';
import { prose } from '../timeline/widgets/prose.ts';
import { sourceExcerpt } from '../timeline/widgets/source.ts';

/** An exhibit, explained and steppable: the timeline, a sentence, the source and the finding. */
export class Player {
  readonly element: HTMLElement;
  readonly #exhibit: Exhibit;
  readonly #view = createTimelineView({ onSelect: (step) => this.goTo(step) });
  readonly #controls = createStepControls({
    onStep: (step) => this.goTo(this.#withoutUnfolding(step)),
    neighbour: (step, direction) => this.#view.neighbour(step, direction),
  });
  readonly #verdict = element('span', 'verdict');
  readonly #sentence = element('p', 'sentence');
  readonly #source = element('div', 'source');
  readonly #finding = element('div', 'finding');
  readonly #notices = element('p', 'notices it-muted');
  #story: Story;
  #step = 0;
  #shownFinding?: number;

  constructor(exhibit: Exhibit) {
    this.#exhibit = exhibit;
    this.#story = exhibit.stories[0]!;
    this.#sentence.setAttribute('aria-live', 'polite');
    this.element = element(
      'div',
      'player',
      element('div', 'head', this.#title(), this.#verdict),
      this.#view.element,
      element('div', 'stepper', this.#controls.element, this.#sentence),
      element('div', 'details', this.#source, this.#finding),
      this.#notices,
    );
    this.element.addEventListener('keydown', (event) => this.#onKey(event));
  }

  /** Call once the element is in the page, so that the timeline knows its width. */
  show(story = this.#story): void {
    const { findings, otherFindings } = this.#exhibit;
    this.#story = story;
    this.#shownFinding = undefined;
    this.#finding.replaceChildren();
    this.#view.show(story, findings);
    const found = findingsIn(story, findings).length;
    this.#verdict.textContent = found > 0 ? plural(found, 'finding') : '✓ no findings';
    this.#verdict.classList.toggle('clean', found === 0);
    const others = `The trace has ${plural(otherFindings, 'finding')} elsewhere.`;
    const notices = otherFindings > 0 ? [...story.notices, others] : story.notices;
    this.#notices.replaceChildren(prose(notices.join(' ')));
    this.goTo();
  }

  /** Without a step, goes to the first finding, or else to the start. */
  goTo(wanted = this.#story.marks[0]?.step ?? 0): void {
    const { steps, marks } = this.#story;
    const step = Math.max(0, Math.min(wanted, steps.length - 1));
    this.#step = step;
    this.#view.setStep(step);
    this.#controls.update(this.#story, step);
    this.#sentence.replaceChildren(prose(steps[step]?.sentence ?? ''));
    const at = steps[step]?.at;
    if (at) this.#showSource(at);
    const mark =
      marks.find((one) => one.step === step) ?? marks.find((one) => one.otherStep === step);
    this.#showFinding(mark?.finding ?? this.#shownFinding ?? marks[0]?.finding);
  }

  destroy(): void {
    this.#controls.destroy();
    this.#view.destroy();
  }

  /** Scrubbing passes over folds: opening them would move the scrubber from under the pointer. */
  #withoutUnfolding(step: number): number {
    const isMarked = this.#story.marks.some((mark) => mark.step === step);
    return isMarked ? step : this.#view.neighbour(step + 1, -1);
  }

  #title(): HTMLElement {
    const { stories } = this.#exhibit;
    if (stories.length === 1) return element('span', 'title', printable(this.#story.title));
    const options = stories.map(({ title }) => element('option', '', printable(title)));
    const picker = element('select', 'title', ...options);
    picker.setAttribute('aria-label', 'Construction');
    picker.addEventListener('change', () => this.show(stories[picker.selectedIndex]));
    return picker;
  }

  #showSource(at: Location): void {
    const { files, findings } = this.#exhibit;
    const lines = files.find(({ path }) => path === at.file)?.lines ?? [];
    this.#source.replaceChildren(sourceExcerpt(lines, at, findings));
  }

  #showFinding(index: number | undefined): void {
    const finding = this.#exhibit.findings[index ?? -1];
    if (!finding || index === this.#shownFinding) return;
    this.#shownFinding = index;
    this.#finding.replaceChildren(findingCard(finding, { onPlace: (at) => this.#showSource(at) }));
  }

  /** The left and right arrows while the focus is in here, and Enter on the picture. */
  #onKey(event: KeyboardEvent): void {
    if (event.key === 'Enter' && event.target === this.#view.scroller) {
      return this.#view.toggleFoldAt(this.#step);
    }
    const direction = event.key === 'ArrowRight' ? 1 : event.key === 'ArrowLeft' ? -1 : 0;
    const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!direction || isModified || event.target instanceof HTMLSelectElement) return;
    event.preventDefault();
    event.stopPropagation();
    this.#controls.move(direction);
  }
}
