import {
  type LanguageModel,
  type ModelRead,
  modelLanguages,
} from '../../../tracer/story/languages.ts';
import type { Phase } from '../../../tracer/story/phases.ts';
import type { Story } from '../../../tracer/story/story.ts';
import type { Trace } from '../../../tracer/trace/format.ts';
import { askCompiler } from '../../playground/compiler/client.ts';
import { hueOf } from '../../timeline/layout/plan.ts';
import { prose } from '../../timeline/widgets/prose.ts';
import { el, fill } from '../dom.ts';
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
    model.reads.filter((read) => model.phases[read.phase] === phase).map(drawRead),
  );
}

function drawModels(
  story: Story,
  models: LanguageModel[],
  onStep: (step: number) => void,
): HTMLElement {
  if (!models[0]?.phases.length) {
    return messageView({
      title: 'No order to compare',
      text: "The models walk a class's field initializers and constructor bodies, and this trace has none for it.",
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
        el(
          'span',
          { class: 'badge' },
          !model.recorded ? 'Model, not a run' : story.predicted ? 'Predicted' : 'Recorded run',
        ),
      ),
      el('p', { class: 'language-rule' }, prose(model.rule)),
      el(
        'ol',
        {},
        model.phases.map((phase) => drawPhase(story, model, phase, onStep)),
      ),
      model.error && el('p', { class: 'language-rule' }, el('strong', {}, prose(model.error))),
      model.throws &&
        el(
          'p',
          { class: 'language-rule' },
          el('strong', {}, 'An exception ends the construction here.'),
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
      'The phases of this construction, from first to last. The other columns walk the same source in each language’s order; nothing is compiled or run.',
    ),
    el('div', { class: 'language-columns' }, models.map(column)),
  );
}

/** A construction's phases as recorded, beside the order that other languages would give them. */
export function languagesView(
  trace: Trace,
  story: Story,
  onStep: (step: number) => void,
): HTMLElement {
  const view = el(
    'div',
    {},
    el('p', { class: 'languages muted', role: 'status' }, 'Reading the source…'),
  );
  const { construction } = story;
  const walks =
    construction < 0 ? Promise.resolve([]) : askCompiler({ languages: { trace, construction } });
  walks.then(
    (all) => fill(view, drawModels(story, modelLanguages(story, all), onStep)),
    ({ message }: Error) =>
      fill(view, messageView({ title: 'No order to compare', text: message, tone: 'error' })),
  );
  return view;
}
