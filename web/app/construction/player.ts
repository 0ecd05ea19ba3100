import type { Location } from '../../../tracer/analysis/finding.ts';
import type { Story } from '../../../tracer/story/story.ts';
import { createStepControls } from '../../timeline/widgets/controls.ts';
import { prose } from '../../timeline/widgets/prose.ts';
import { el, fill } from '../dom.ts';
import type { PlaceLink } from '../editor-link.ts';
import type { KeyMap } from '../keys.ts';
import type { RunModel } from '../run-model.ts';
import { indexSteps, type StepIndex } from '../source/step-index.ts';
import { createStorySource, type StorySource } from '../source/story-source.ts';
import { createCallChain, type StepPanel } from './call-chain.ts';
import { createNavigator } from './navigator.ts';
import { createObjectPanel } from './object-panel.ts';
import { createSplitter } from './splitter.ts';
import './player.css';
import './inspectors.css';

export interface PlayerOptions {
  /** Whether to show the source pane. */
  source: boolean;
  /** Whether to show the object and the call chain. */
  inspect: boolean;
  /** Tells two players on one page apart, for screen readers. */
  name?: string;
  link?: PlaceLink;
  /** The user went to a step. */
  onStep?(step: number): void;
  onNextFinding?(): void;
  /** The user clicked a field's name. */
  onMember?(name: string): void;
  /** The user clicked source that this story never runs. */
  onPickElsewhere?(file: string, line: number, column?: number): void;
}

/** Steps through one story: its timeline, the sentence, the source, the object and the calls. */
export interface Player {
  element: HTMLElement;
  keys: KeyMap;
  /** `keep` leaves zoom and folds as they are, for a newer state of the same story. */
  show(model: RunModel, story: Story, step: number, keep?: boolean): void;
  setStep(step: number): void;
  /** Goes to a step as if the user had. */
  go(step: number): void;
  /** Turns the timeline to one of the story's findings. */
  setFinding(finding: number, keep?: boolean): void;
  /** Turns the timeline to one member's steps. */
  setMember(name: string | undefined): void;
  setFlag(flag: { step: number; text: string } | undefined): void;
  /** Goes to the step at a place in the source, if this story has one. */
  goToPlace(file: string, line: number, column?: number): boolean;
  /** Shows a place in the source, whether or not it ran. */
  showPlace(at: Location): void;
  destroy(): void;
}

export function createPlayer(options: PlayerOptions): Player {
  const navigator = createNavigator(go, options.onMember);
  const { view } = navigator;
  const controls = createStepControls({
    // Opening each fold that the scrubber passes would leave nothing folded.
    onStep: (wanted) =>
      go(
        wanted,
        story.marks.some((mark) => mark.step === wanted),
      ),
    onNextFinding: options.onNextFinding,
    neighbour: (from, direction) => view.neighbour(from, direction),
  });
  const sentence = el('p', { class: 'sentence', 'aria-live': 'polite' });
  const details = el('div', { class: 'details' });
  const element = el('div', { class: 'player' });
  element.append(
    navigator.element,
    el('div', { class: 'transport' }, controls.element, navigator.tools, sentence),
    createSplitter(element, navigator.element),
    el('div', { class: 'details-box' }, details),
  );
  // A collapsed panel leaves room that the timeline's own size does not tell it of.
  const resizes = new ResizeObserver(() =>
    requestAnimationFrame(() => {
      view.resize();
      for (const panel of panels) if (panel !== source) panel.show(step);
    }),
  );
  resizes.observe(details);
  let story: Story;
  let step = 0;
  let index: StepIndex | undefined;
  let source: StorySource | undefined;
  let panels: StepPanel[] = [];

  function setStep(wanted: number, unfolds = true, scrolls = true): void {
    step = Math.max(0, Math.min(wanted, story.steps.length - 1));
    navigator.setStep(step, { unfolds, scrolls });
    controls.update(story, step);
    fill(sentence, el('span', {}, prose(story.steps[step]?.sentence ?? 'No step was recorded.')));
    for (const panel of panels) panel.show(step);
  }

  function go(wanted: number, unfolds = true): void {
    setStep(wanted, unfolds);
    options.onStep?.(step);
  }

  function goToPlace(file: string, line: number, column?: number): boolean {
    const found = index?.stepAt(file, line, column, step);
    if (found !== undefined) go(found);
    return found !== undefined;
  }

  function onPick(file: string, line: number, column?: number): void {
    if (!goToPlace(file, line, column)) options.onPickElsewhere?.(file, line, column);
  }

  function show(model: RunModel, next: Story, start: number, keep = false): void {
    story = next;
    index = indexSteps(story.steps);
    const sight = keep ? source?.sight() : undefined;
    const scrolled = [...details.querySelectorAll('.panel-scroll')].map((box) => box.scrollTop);
    source?.destroy();
    const label = options.name ? `Source of ${options.name}` : 'Source';
    source = options.source
      ? createStorySource(model, story, index, { label, onStep: go, onPick, link: options.link })
      : undefined;
    const object = story.kind === 'module' ? [] : [createObjectPanel(story, options.onMember)];
    const inspectors = options.inspect
      ? [...object, createCallChain(model, story, go, options.link)]
      : [];
    panels = source ? [source, ...inspectors] : inspectors;
    fill(
      details,
      source?.element,
      inspectors.length > 0 &&
        el(
          'div',
          { class: 'inspectors' },
          inspectors.map((panel) => panel.element),
        ),
    );
    element.classList.toggle('clean', model.analysis.findings.length === 0);
    view.show(story, model.analysis.findings, { keep });
    setStep(start, !keep, !keep);
    if (sight) source?.restore(sight);
    if (keep)
      details
        .querySelectorAll('.panel-scroll')
        .forEach((box, panel) => (box.scrollTop = scrolled[panel] ?? 0));
  }

  return {
    element,
    keys: {
      ...navigator.keys,
      ArrowLeft: () => controls.move(-1),
      ArrowRight: () => controls.move(1),
      Home: () => go(0, false),
      End: () => go(Infinity, false),
      ' ': () => controls.togglePlay(),
      n: () => controls.nextFinding(),
    },
    show,
    setStep,
    go,
    setFinding: (finding, keep) => view.setFinding(finding, { keep }),
    setMember: (name) => view.setMember(name),
    setFlag: (flag) => view.setFlag(flag),
    goToPlace,
    showPlace: (at) => source?.showPlace(at),
    destroy() {
      source?.destroy();
      controls.destroy();
      resizes.disconnect();
      view.destroy();
    },
  };
}
