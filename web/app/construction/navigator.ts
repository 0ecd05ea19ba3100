import type { Layout } from '../../timeline/layout/types.ts';
import { createTimelineView, type TimelineView } from '../../timeline/view.ts';
import { el } from '../dom.ts';
import type { KeyMap } from '../keys.ts';
import { addGestures } from './gestures.ts';
import { createMinimap } from './minimap.ts';

const ZOOM_FACTOR = 1.4;
const ROW_MARGIN = 22;

/** The timeline with the means to get around it: zoom, pan, folding and a minimap. */
export interface Navigator {
  element: HTMLElement;
  /** The zoom buttons. */
  tools: HTMLElement;
  view: TimelineView;
  keys: KeyMap;
  setStep(step: number): void;
  destroy(): void;
}

/** The heights at which a step shows, the most important last. */
function heightsOf(layout: Layout, step: number): number[] {
  const { span, lifeline } = layout.story.steps[step] ?? {};
  const member = layout.story.lifelines[lifeline ?? -1]?.name;
  const box = layout.spans.find((each) => each.span === span);
  const row = layout.lifelines.find((each) => each.name === member);
  const callouts = layout.callouts.filter((callout) => callout.step === step);
  return [
    ...(box ? [box.y + box.height / 2] : []),
    ...callouts.map((callout) => callout.y + callout.height - ROW_MARGIN / 2),
    ...(row ? [row.y] : []),
  ];
}

export function createNavigator(onSelect: (step: number) => void): Navigator {
  let current = 0;
  const view = createTimelineView({ onSelect, onChange: () => minimap.update(current) });
  const minimap = createMinimap(view);
  const box = el('div', { class: 'timeline-box' }, view.element);
  addGestures(view, box);

  const zoomIn = (): void => view.setZoom(view.zoom * ZOOM_FACTOR);
  const zoomOut = (): void => view.setZoom(view.zoom / ZOOM_FACTOR);
  const fit = (): void => view.fit();
  const tool = (text: string, label: string, key: string, onclick: () => void): HTMLElement =>
    el(
      'button',
      { class: 'button quiet', 'aria-label': label, title: `${label} (${key})`, onclick },
      text,
    );

  const tools = el(
    'div',
    { class: 'timeline-tools' },
    tool('−', 'Zoom out', '-', zoomOut),
    tool('+', 'Zoom in', '+', zoomIn),
    tool('Fit', 'Fit the whole construction', '0', fit),
  );

  function revealVertically(): void {
    if (!view.layout || box.scrollHeight <= box.clientHeight) return;
    let top = box.scrollTop;
    for (const y of heightsOf(view.layout, current))
      top = Math.max(y + ROW_MARGIN - box.clientHeight, Math.min(top, y - ROW_MARGIN));
    box.scrollTop = top;
  }

  /** Scrollbars may be invisible, so a shadow says where the picture goes on. */
  function shadeEdges(): void {
    frame.classList.toggle('more-above', box.scrollTop > 1);
    frame.classList.toggle('more-below', box.scrollTop + box.clientHeight < box.scrollHeight - 1);
  }

  const frame = el('div', { class: 'timeline-frame' }, box);
  const resizes = new ResizeObserver(() => {
    revealVertically();
    shadeEdges();
  });
  resizes.observe(box);
  box.addEventListener('scroll', shadeEdges, { passive: true });

  return {
    element: el('div', { class: 'navigator' }, frame, minimap.element),
    tools,
    view,
    keys: { '+': zoomIn, '=': zoomIn, '-': zoomOut, '0': fit, f: () => view.toggleFoldAt(current) },
    setStep(step) {
      current = step;
      view.setStep(step);
      minimap.update(step);
      revealVertically();
      shadeEdges();
    },
    destroy() {
      resizes.disconnect();
      view.destroy();
    },
  };
}
