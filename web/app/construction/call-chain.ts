import type { Span, Story } from '../../../tracer/story/story.ts';
import { qualifiedLabel } from '../../../tracer/story/words.ts';
import { collapseButton } from '../collapse.ts';
import { el, fill } from '../dom.ts';
import type { PlaceLink } from '../editor-link.ts';
import type { RunModel } from '../run-model.ts';
import { fullPlace, plural, shortPlace } from '../text.ts';

const MAX_CALLS = 40;

export interface StepPanel {
  element: HTMLElement;
  show(step: number): void;
}

/** A constructor and its current part take one line between them, where that names the class. */
function callsAt({ spans, lanes }: Story, innermost: number | undefined): Span[] {
  const calls: Span[] = [];
  for (let span = spans[innermost ?? -1]; span; span = spans[span.parent ?? -1]) {
    const inner = calls.at(-1);
    const isNamed =
      span.kind === 'constructor' &&
      lanes[span.lane]?.kind !== 'outside' &&
      inner?.lane === span.lane &&
      (inner.kind === 'super' || inner.kind === 'field');
    if (span.kind !== 'body' && !isNamed) calls.push(span);
  }
  return calls;
}

/** The open spans at a step, innermost first as in a debugger. Each leads to where it began. */
export function createCallChain(
  { trace }: RunModel,
  story: Story,
  onStep: (step: number) => void,
  link?: PlaceLink,
): StepPanel {
  const list = el('ol', { class: 'calls' });
  const element = el('section', { class: 'panel call-chain', 'aria-label': 'Call chain' });
  fill(
    element,
    el('h3', { class: 'panel-title' }, collapseButton(element, 'Call chain')),
    el('div', { class: 'panel-scroll' }, list),
  );
  let shown: number | undefined = -1;

  function drawCall(span: Span): HTMLElement {
    const name = qualifiedLabel(story, span);
    const title = span.at ? `${name}\n${fullPlace(span.at)}` : name;
    return el(
      'li',
      {},
      el(
        'button',
        { onclick: () => onStep(span.start), title },
        el('code', {}, name),
        span.at && el('span', { class: 'place' }, shortPlace(trace, span.at)),
      ),
      span.at && link?.(span.at),
    );
  }

  function show(step: number): void {
    const innermost = story.steps[step]?.span;
    if (innermost === shown) return;
    shown = innermost;
    const spans = callsAt(story, innermost);
    const hadFocus = list.contains(document.activeElement);
    fill(
      list,
      spans.slice(0, MAX_CALLS).map(drawCall),
      spans.length > MAX_CALLS &&
        el('li', { class: 'muted' }, `and ${plural(spans.length - MAX_CALLS, 'outer call')}`),
      story.construction >= 0 &&
        el('li', {}, el('button', { onclick: () => onStep(0) }, el('code', {}, story.title))),
    );
    if (hadFocus) list.querySelector('button')?.focus();
  }

  return { element, show };
}
