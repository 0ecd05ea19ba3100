import { el } from '../dom.ts';
import { saveSetting, setting } from '../settings.ts';

/** In per cent of the player's height. */
const LEAST = 15;
const MOST = 85;
const KEY_STEPS: Record<string, number> = { ArrowUp: -5, ArrowDown: 5 };

/** The handle that divides a player's height between its timeline and the panes below. */
export function createSplitter(player: HTMLElement, timeline: HTMLElement): HTMLElement {
  const shareOf = (pixels: number): number => (100 * pixels) / player.clientHeight;
  const report = (): void =>
    handle.setAttribute('aria-valuenow', shareOf(timeline.clientHeight).toFixed());
  let grabbedAt = 0;

  function setShare(share: number | undefined): void {
    timeline.style.setProperty(
      '--share',
      share ? `${Math.max(LEAST, Math.min(share, MOST))}%` : null,
    );
  }

  function resize(share: number | undefined): void {
    setShare(share);
    saveSetting('timeline-share', share?.toFixed(1));
    report();
  }

  setShare(Number(setting('timeline-share')));
  const handle: HTMLElement = el('div', {
    class: 'splitter',
    role: 'separator',
    tabindex: 0,
    title: 'Drag to resize; double-click to reset',
    'aria-label': 'Height of the timeline',
    'aria-valuenow': 50,
    onfocus: report,
    ondblclick: () => resize(undefined),
    onpointerdown: ({ pointerId, clientY }) => {
      grabbedAt = clientY - timeline.clientHeight;
      handle.setPointerCapture(pointerId);
    },
    onpointermove: ({ pointerId, clientY }) => {
      if (handle.hasPointerCapture(pointerId)) resize(shareOf(clientY - grabbedAt));
    },
    onkeydown: (event) => {
      const change = KEY_STEPS[event.key];
      if (change === undefined) return;
      event.preventDefault();
      resize(shareOf(timeline.clientHeight) + change);
    },
  });
  return handle;
}
