import type { Location } from '../../tracer/analysis/finding.ts';
import { gravestMark } from '../../tracer/story/focus.ts';
import { stepsOfMember } from '../../tracer/story/members.ts';
import { firstRemark, viewOf, type Opening } from '../../tracer/story/opening.ts';
import { hasOverview } from '../../tracer/story/overview.ts';
import type { Story } from '../../tracer/story/story.ts';
import { plural } from '../../tracer/story/words.ts';
import { findingsIn, type EmbedData } from '../../tracer/report/embed-data/embed-data.ts';
import { namesOf } from '../../tracer/report/embed-data/finding-names.ts';
import { OverviewView } from '../overview/view.ts';
import { printable } from '../timeline/text.ts';
import { createTimelineView, type TimelineView } from '../timeline/view.ts';
import { createStepControls } from '../timeline/widgets/controls.ts';
import { element } from '../timeline/widgets/dom.ts';
import { createEverythingButton } from '../timeline/widgets/everything-button.ts';
import { findingCard } from '../timeline/widgets/finding-card.ts';
import { prose } from '../timeline/widgets/prose.ts';
import { sourceExcerpt } from '../timeline/widgets/source.ts';

/** An opening as the element's attributes give it, with the finding by one of its names. */
export type Start = Omit<Opening, 'finding'> & { finding?: string };

const VIEW_NAMES = { overview: 'Overview', timeline: 'Timeline' };

/** A story's overview, or the story explained and steppable: the timeline, a sentence, the source and the finding. */
export class Player {
  readonly element: HTMLElement;
  readonly #data: EmbedData;
  readonly #view: TimelineView = createTimelineView({
    onSelect: (step) => this.#goTo(step),
    onChange: () => this.#everything.update(),
  });
  readonly #everything = createEverythingButton(this.#view);
  readonly #controls = createStepControls({
    onStep: (step) => this.#goTo(this.#withoutUnfolding(step)),
    neighbour: (step, direction) => this.#view.neighbour(step, direction),
  });
  readonly #overview = new OverviewView({
    onMember: (member, step) => this.#enter({ member, step }),
    onStep: (step) => this.#enter({ step }),
  });
  readonly #tabs = (['overview', 'timeline'] as const).map((view) => {
    const tab = Object.assign(element('button', '', VIEW_NAMES[view]), {
      type: 'button',
      value: view,
    });
    tab.addEventListener('click', () => this.#show({ ...this.#opening, view }));
    return tab;
  });
  readonly #views = element('span', 'views', ...this.#tabs);
  readonly #steps = element('div');
  readonly #title: HTMLElement;
  readonly #verdict = element('span', 'verdict');
  readonly #answer = element('p', 'answer');
  readonly #sentence = element('p', 'sentence');
  readonly #source = element('div', 'source');
  readonly #finding = element('div', 'finding');
  readonly #notices = element('p', 'notices it-muted');
  #story: Story;
  /** The story that the timeline has. */
  #played?: Story;
  #opening: Opening = {};
  #step = 0;
  #shownFinding?: number;

  constructor(data: EmbedData) {
    this.#data = data;
    this.#story = data.stories[0]!;
    this.#sentence.setAttribute('aria-live', 'polite');
    this.#controls.element.append(this.#everything.element);
    this.#title = this.#createTitle();
    this.#steps.append(
      this.#view.element,
      element('div', 'stepper', this.#controls.element, this.#sentence),
      element('div', 'details', this.#source, this.#finding),
    );
    this.element = element(
      'div',
      'player',
      element('div', 'head', this.#title, this.#verdict, this.#views),
      this.#answer,
      this.#overview.element,
      this.#steps,
      this.#notices,
    );
    this.#steps.addEventListener('keydown', (event) => this.#onKey(event));
  }

  /** Call once the element is in the page, so that the pictures know their width. */
  open({ finding: name, ...start }: Start): void {
    const { stories, findings } = this.#data;
    const finding = findings.findIndex(
      (each) => name !== undefined && namesOf(each).includes(name),
    );
    const marking = stories.find(({ marks }) => marks.some((mark) => mark.finding === finding));
    this.#story = marking ?? this.#story;
    this.#show({ ...start, finding: marking && finding });
  }

  #show(opening: Opening): void {
    const { findings, otherFindings, stories } = this.#data;
    const story = this.#story;
    const view = viewOf(story, opening);
    this.#opening = opening;
    if (this.#title instanceof HTMLSelectElement)
      this.#title.selectedIndex = stories.indexOf(story);
    for (const tab of this.#tabs) tab.ariaPressed = String(tab.value === view);
    this.#views.hidden = !hasOverview(story);
    this.element.classList.toggle('clean', story.marks.length === 0);
    this.#overview.element.hidden = view !== 'overview';
    this.#steps.hidden = view !== 'timeline';
    const found = findingsIn(story, findings).length;
    const verdict = found > 0 ? plural(found, 'finding') : '✓ no findings';
    this.#verdict.textContent = story.predicted ? `${verdict}, predicted` : verdict;
    this.#verdict.hidden = story.answer !== undefined;
    this.#answer.hidden = !story.answer;
    this.#answer.replaceChildren(prose(story.answer?.join(' ') ?? ''));
    this.#verdict.classList.toggle('clean', found === 0);
    const others = `The trace has ${plural(otherFindings, 'finding')} elsewhere.`;
    const notices = otherFindings > 0 ? [...story.notices, others] : story.notices;
    this.#notices.replaceChildren(prose(notices.join(' ')));
    if (view === 'overview') this.#overview.show(story, findings);
    else this.#play(opening);
  }

  #play({ finding, step, member }: Opening): void {
    const story = this.#story;
    if (story !== this.#played) {
      this.#shownFinding = undefined;
      this.#finding.replaceChildren();
      this.#view.show(story, this.#data.findings);
    }
    this.#played = story;
    const mark = story.marks.find((each) => each.finding === finding) ?? gravestMark(story);
    this.#view.setMember(member);
    if (mark) this.#view.setFinding(mark.finding);
    this.#showFinding(mark?.finding);
    this.#goTo(step ?? stepsOfMember(story, member)[0] ?? mark?.step ?? firstRemark(story));
  }

  /** From the overview to the steps, with the focus. */
  #enter(opening: Opening): void {
    this.#show({ ...opening, view: 'timeline' });
    this.#view.scroller.focus({ preventScroll: true });
  }

  #goTo(wanted: number): void {
    const { steps, marks } = this.#story;
    const step = Math.max(0, Math.min(wanted, steps.length - 1));
    this.#step = step;
    this.#opening = { ...this.#opening, step };
    this.#view.setStep(step);
    this.#controls.update(this.#story, step);
    this.#sentence.replaceChildren(prose(steps[step]?.sentence ?? ''));
    const at = steps[step]?.at;
    if (at) this.#showSource(at);
    const here = marks.filter((one) => one.step === step || one.otherStep === step);
    if (!here.some(({ finding }) => finding === this.#shownFinding))
      this.#showFinding((here.find((one) => one.step === step) ?? here[0])?.finding);
  }

  destroy(): void {
    this.#controls.destroy();
    this.#view.destroy();
    this.#overview.destroy();
  }

  /** Scrubbing passes over folds: opening them would move the scrubber from under the pointer. */
  #withoutUnfolding(step: number): number {
    const isMarked = this.#story.marks.some((mark) => mark.step === step);
    return isMarked ? step : this.#view.neighbour(step + 1, -1);
  }

  #createTitle(): HTMLElement {
    const { stories } = this.#data;
    if (stories.length === 1) return element('span', 'title', printable(this.#story.title));
    const options = stories.map(({ title }) => element('option', '', printable(title)));
    const picker = element('select', 'title', ...options);
    picker.setAttribute('aria-label', 'Construction');
    picker.addEventListener('change', () => {
      this.#story = stories[picker.selectedIndex]!;
      this.#show({});
    });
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
    this.#opening = { ...this.#opening, finding: index };
    this.#finding.replaceChildren(findingCard(finding, { onPlace: (at) => this.#showSource(at) }));
  }

  /** The left and right arrows while the focus is in here, and Enter on the picture. */
  #onKey(event: KeyboardEvent): void {
    if (event.key === 'Enter' && event.target === this.#view.scroller) {
      return this.#view.toggleFoldAt(this.#step);
    }
    const direction = event.key === 'ArrowRight' ? 1 : event.key === 'ArrowLeft' ? -1 : 0;
    const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!direction || isModified) return;
    event.preventDefault();
    event.stopPropagation();
    this.#controls.move(direction);
  }
}
