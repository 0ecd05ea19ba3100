import { createTimelineView, type TimelineView } from '../../timeline/view.ts';
import { createEverythingButton } from '../../timeline/widgets/everything-button.ts';
import { el } from '../dom.ts';
import type { KeyMap } from '../keys.ts';
import { addGestures } from './gestures.ts';
import { createMinimap } from './minimap.ts';

const ZOOM_FACTOR = 1.4;

/** The timeline with the means to get around it: zoom, pan, folding and a minimap. */
export interface Navigator {
  element: HTMLElement;
  /** The buttons that unfold and zoom. */
  tools: HTMLElement;
  view: TimelineView;
  keys: KeyMap;
  setStep(step: number, options: { unfolds?: boolean; scrolls?: boolean }): void;
}

export function createNavigator(
  onSelect: (step: number) => void,
  onField?: (name: string) => void,
): Navigator {
  let current = 0;
  const view = createTimelineView({ onSelect, onField, onChange });
  const minimap = createMinimap(view);
  const everything = createEverythingButton(view);
  everything.element.title = 'Unfold all, or fold back (e)';
  addGestures(view);

  function onChange(): void {
    minimap.update(current);
    everything.update();
  }

  const zoomIn = (): void => view.zoomBy(ZOOM_FACTOR);
  const zoomOut = (): void => view.zoomBy(1 / ZOOM_FACTOR);
  const fit = (): void => view.fit();
  const tool = (text: string, label: string, key: string, onclick: () => void): HTMLElement =>
    el(
      'button',
      { class: 'button quiet', 'aria-label': label, title: `${label} (${key})`, onclick },
      text,
    );

  return {
    element: el('div', { class: 'navigator' }, view.element, minimap.element),
    tools: el(
      'div',
      { class: 'timeline-tools' },
      everything.element,
      tool('−', 'Zoom out', '-', zoomOut),
      tool('+', 'Zoom in', '+', zoomIn),
      tool('Fit', 'Fit the whole construction', '0', fit),
    ),
    view,
    keys: {
      '+': zoomIn,
      '=': zoomIn,
      '-': zoomOut,
      '0': fit,
      f: () => view.toggleFoldAt(current),
      e: () => view.toggleEverything(),
    },
    setStep(step, options) {
      current = step;
      view.setStep(step, options);
      minimap.update(step);
    },
  };
}
