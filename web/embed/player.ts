import type { Location } from '../../tracer/analysis/finding.ts';
import { gravestMark } from '../../tracer/story/focus.ts';
import type { Story } from '../../tracer/story/story.ts';
import { plural } from '../../tracer/story/words.ts';
import { findingsIn, type EmbedData } from '../../tracer/report/embed-data/embed-data.ts';
import { printable } from '../timeline/text.ts';
import { createTimelineView, type TimelineView } from '../timeline/view.ts';
import { createStepControls } from '../timeline/widgets/controls.ts';
import { element } from '../timeline/widgets/dom.ts';
import { createEverythingButton } from '../timeline/widgets/everything-button.ts';
import { findingCard } from '../timeline/widgets/finding-card.ts';
import { prose } from '../timeline/widgets/prose.ts';
import { sourceExcerpt } from '../timeline/widgets/source.ts';

/** A story, explained and steppable: the timeline, a sentence, the source and the finding. */
export class Player {
  readonly element: HTMLElement;
  readonly #data: EmbedData;
  readonly #view: TimelineView = createTimelineView({
    onSelect: (step) => this.goTo(step),
    onChange: () => this.#everything.update(),
  });
  readonly #everything = createEverythingButton(this.#view);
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

  constructor(data: EmbedData) {
    this.#data = data;
    this.#story = data.stories[0]!;
    this.#sentence.setAttribute('aria-live', 'polite');
    this.#controls.element.append(this.#everything.element);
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
    const { findings, otherFindings } = this.#data;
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

  /** Without a step, goes to the gravest finding, or else to the start. */
  goTo(wanted = gravestMark(this.#story)?.step ?? 0): void {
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
    const { stories } = this.#data;
    if (stories.length === 1) return element('span', 'title', printable(this.#story.title));
    const options = stories.map(({ title }) => element('option', '', printable(title)));
    const picker = element('select', 'title', ...options);
    picker.setAttribute('aria-label', 'Construction');
    picker.addEventListener('change', () => this.show(stories[picker.selectedIndex]));
    return picker;
  }

  #showSource(at: Location): void {
    const { files, findings } = this.#data;
    const lines = files.find(({ path }) => path === at.file)?.lines ?? [];
    this.#source.replaceChildren(sourceExcerpt(lines, at, findings));
  }

  #showFinding(index: number | undefined): void {
    const finding = this.#data.findings[index ?? -1];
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
