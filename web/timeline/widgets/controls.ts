import type { Story } from '../../../tracer/story/story.ts';
import { add } from '../draw/canvas.ts';
import { createSvg } from '../draw/draw.ts';
import { element } from './dom.ts';

export interface StepControlsOptions {
  onStep(step: number): void;
  /** Lets stepping pass over what is folded away. */
  neighbour?(step: number, direction: 1 | -1): number;
  /** Replaces the jump to the story's next mark. */
  onNextFinding?(): void;
}

export interface StepControls {
  element: HTMLElement;
  update(story: Story, step: number): void;
  move(direction: 1 | -1): void;
  nextFinding(): void;
  togglePlay(): void;
  destroy(): void;
}

const PLAY_INTERVAL = 1100;
const ICONS = {
  back: 'M11 3 5.5 8l5.5 5-1.3 1.4L2.6 8l7.1-6.4z',
  forward: 'M5 3l5.5 5L5 13l1.3 1.4L13.4 8 6.3 1.6z',
  play: 'M4 2l10 6-10 6z',
  pause: 'M3.5 2.5h3v11h-3zM9.5 2.5h3v11h-3z',
};

function setIcon(button: HTMLButtonElement, icon: keyof typeof ICONS, label: string): void {
  const svg = createSvg(document).attr('class', 'it-icon').attr('viewBox', '0 0 16 16');
  add(svg.attr('aria-hidden', 'true'), 'path', { d: ICONS[icon] });
  button.replaceChildren(svg.node()!);
  button.title = label;
  button.setAttribute('aria-label', label);
}

function button(onClick: () => void, text?: string): HTMLButtonElement {
  const node = element('button', 'it-button', text);
  node.type = 'button';
  node.addEventListener('click', onClick);
  return node;
}

export function createStepControls(options: StepControlsOptions): StepControls {
  let story: Story | undefined;
  let step = 0;
  let timer: ReturnType<typeof setInterval> | undefined;

  const neighbour = (direction: 1 | -1): number =>
    options.neighbour?.(step, direction) ??
    Math.max(0, Math.min(step + direction, (story?.steps.length ?? 1) - 1));

  function pause(): void {
    if (timer === undefined) return;
    clearInterval(timer);
    timer = undefined;
    setIcon(play, 'play', 'Play');
  }

  function go(target: number | undefined): void {
    pause();
    if (target !== undefined) options.onStep(target);
  }

  function togglePlay(): void {
    if (timer !== undefined) return pause();
    if (neighbour(1) === step) options.onStep(0);
    setIcon(play, 'pause', 'Pause');
    timer = setInterval(() => {
      options.onStep(neighbour(1));
      if (neighbour(1) === step) pause();
    }, PLAY_INTERVAL);
  }

  const move = (direction: 1 | -1): void => go(neighbour(direction));

  function nextFinding(): void {
    pause();
    if (options.onNextFinding) options.onNextFinding();
    else go((story?.marks.find((mark) => mark.step > step) ?? story?.marks[0])?.step);
  }

  const back = button(() => move(-1));
  const play = button(togglePlay);
  const forward = button(() => move(1));
  const finding = button(nextFinding, 'Next finding');
  setIcon(back, 'back', 'Previous step');
  setIcon(play, 'play', 'Play');
  setIcon(forward, 'forward', 'Next step');
  const scrubber = Object.assign(element('input', 'it-scrubber'), { type: 'range', min: '1' });
  scrubber.setAttribute('aria-label', 'Step');
  scrubber.addEventListener('input', () => go(scrubber.valueAsNumber - 1));
  const position = element('span', 'it-position');

  return {
    element: element('div', 'it-controls', back, play, forward, scrubber, position, finding),
    update(shown, current) {
      if (shown.construction !== story?.construction) pause();
      [story, step] = [shown, current];
      const count = story.steps.length;
      scrubber.max = String(count);
      scrubber.value = String(step + 1);
      scrubber.setAttribute('aria-valuetext', `${step + 1}: ${story.steps[step]?.label ?? ''}`);
      position.textContent = `step ${Math.min(step + 1, count)} of ${count}`;
      position.style.minWidth = `${8 + 2 * String(count).length}ch`;
      // Not `disabled`, which would drop the focus of someone who steps to the end by keyboard.
      back.setAttribute('aria-disabled', String(step <= 0));
      forward.setAttribute('aria-disabled', String(step >= count - 1));
      finding.hidden = story.marks.length === 0 && !options.onNextFinding;
    },
    move,
    nextFinding,
    togglePlay,
    destroy: pause,
  };
}
