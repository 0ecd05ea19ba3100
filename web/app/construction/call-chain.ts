import type { Span, Story } from '../../../tracer/analysis/story/story.ts';
import { el, fill } from '../dom.ts';
import { fullPlace, plural, shortPlace } from '../text.ts';

const MAX_CALLS = 40;

export interface StepPanel {
  element: HTMLElement;
  show(step: number): void;
}

/** The timeline says whose code a span is by its lane; here the name must. */
function nameOf({ lanes }: Story, { kind, lane, label }: Span): string {
  const owner = lanes[lane];
  if (!owner || owner.kind === 'outside' || kind === 'construction' || label.includes(owner.name))
    return label;
  if (kind === 'call' || kind === 'field')
    return /^[#\w$]+(\(| =)/.test(label) ? `${owner.name}.${label}` : label;
  return `${owner.name} ${label}`;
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
    const title = span.at && fullPlace(span.at);
    return el(
      'li',
      {},
      el(
        'button',
        { onclick: () => onStep(span.start), title },
        el('code', {}, nameOf(story, span)),
        span.at && el('span', { class: 'place' }, shortPlace(span.at)),
      ),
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
      el('li', {}, el('button', { onclick: () => onStep(0) }, el('code', {}, story.title))),
    );
    if (hadFocus) list.querySelector('button')?.focus();
  }

  return { element, show };
}
