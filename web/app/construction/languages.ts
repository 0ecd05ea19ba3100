import type { ModelRead } from '../../../tracer/story/language-reads.ts';
import { type LanguageModel, modelLanguages } from '../../../tracer/story/languages.ts';
import type { Phase } from '../../../tracer/story/phases.ts';
import type { Story } from '../../../tracer/story/story.ts';
import { hueOf } from '../../timeline/layout/plan.ts';
import { prose } from '../../timeline/widgets/prose.ts';
import { el } from '../dom.ts';
import { messageView } from '../message.ts';
import './languages.css';

const NAMED_MEMBERS = 4;

function membersSetBy({ sets }: Phase): string {
  const rest = sets.length - NAMED_MEMBERS;
  return `sets ${sets.slice(0, NAMED_MEMBERS).join(', ')}${rest > 0 ? ` and ${rest} more` : ''}`;
}

function drawRead({ member, value, sentence }: ModelRead): HTMLElement {
  return el(
    'div',
    { class: 'phase-read' },
    el(
      'strong',
      {},
      'reads ',
      el('code', {}, member),
      ' → ',
      value === undefined ? 'compile error' : el('code', {}, value),
    ),
    el('p', {}, prose(sentence)),
  );
}

function drawPhase(
  story: Story,
  model: LanguageModel,
  phase: Phase,
  onStep: (step: number) => void,
): HTMLElement {
  return el(
    'li',
    { class: `phase it-hue${hueOf(story, phase.lane)}` },
    el(
      'button',
      { title: 'Show on the timeline', onclick: () => onStep(phase.steps[0] ?? 0) },
      phase.label,
    ),
    phase.sets.length > 0 && el('p', { title: phase.sets.join(', ') }, membersSetBy(phase)),
    model.reads.filter((read) => phase.steps.includes(read.step)).map(drawRead),
  );
}

/** A construction's phases as recorded, beside the order that other languages would give them. */
export function languagesView(story: Story, onStep: (step: number) => void): HTMLElement {
  const models = modelLanguages(story);
  if (!models[0]?.phases.length) {
    return messageView({
      title: 'No order to compare',
      text: 'The models reorder the field initializers and constructor bodies of an object, and none ran here.',
    });
  }
  const column = (model: LanguageModel): HTMLElement =>
    el(
      'section',
      { class: `language ${model.recorded ? 'recorded' : 'model'}`, 'aria-label': model.language },
      el(
        'h3',
        {},
        model.language,
        el('span', { class: 'badge' }, model.recorded ? 'Recorded run' : 'Model, not a run'),
      ),
      el('p', { class: 'language-rule' }, prose(model.rule)),
      el(
        'ol',
        {},
        model.phases.map((phase) => drawPhase(story, model, phase, onStep)),
      ),
      model.translation &&
        el(
          'p',
          { class: 'language-rule translation' },
          el('strong', {}, 'Assumes: '),
          prose(model.translation),
        ),
    );
  return el(
    'div',
    { class: 'languages' },
    el(
      'p',
      { class: 'muted' },
      'The phases of this construction, from first to last. Only JavaScript ran; the other columns apply each language’s rule to the same classes.',
    ),
    el('div', { class: 'language-columns' }, models.map(column)),
  );
}
