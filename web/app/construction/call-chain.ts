import type { Span, Story } from '../../../tracer/analysis/story/story.ts';
import { el, fill } from '../dom.ts';
import { fullPlace, plural, shortPlace } from '../text.ts';

const MAX_CALLS = 40;

export interface StepPanel {
  element: HTMLElement;
  show(step: number): void;
}

/** The open spans at a step, innermost first as in a debugger. Each leads to where it began. */
export function createCallChain(story: Story, onStep: (step: number) => void): StepPanel {
  const list = el('ol', { class: 'calls' });
  const element = el(
    'section',
    { class: 'panel call-chain', 'aria-label': 'Call chain' },
    el('h3', { class: 'panel-title' }, 'Call chain'),
    el('div', { class: 'panel-scroll' }, list),
  );
  let shown: number | undefined = -1;

  function drawCall(span: Span): HTMLElement {
    const lane = story.lanes[span.lane];
    const owner = lane?.kind !== 'outside' && span.kind !== 'construction' && lane?.name;
    return el(
      'li',
      {},
      el(
        'button',
        { onclick: () => onStep(span.start), title: span.at && fullPlace(span.at) },
        el(
          'code',
          {},
          owner && !span.label.includes(owner) && el('span', { class: 'muted' }, `${owner} `),
          span.label,
        ),
        span.at && el('span', { class: 'place' }, shortPlace(span.at)),
      ),
    );
  }

  function show(step: number): void {
    const innermost = story.steps[step]?.span;
    if (innermost === shown) return;
    shown = innermost;
    const spans: Span[] = [];
    for (let index = innermost; index !== undefined; index = story.spans[index]!.parent)
      spans.push(story.spans[index]!);
    const hadFocus = list.contains(document.activeElement);
    fill(
      list,
      spans.slice(0, MAX_CALLS).map(drawCall),
      spans.length > MAX_CALLS &&
        el('li', { class: 'muted' }, `and ${plural(spans.length - MAX_CALLS, 'outer call')}`),
      el('li', {}, el('button', { onclick: () => onStep(0) }, el('code', {}, story.title))),
    );
    if (hadFocus) list.querySelector('button')?.focus();
  }

  return { element, show };
}
