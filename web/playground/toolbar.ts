import { el, fill } from '../app/dom.ts';
import { type Draft, readDrafts } from './drafts.ts';
import type { FieldSemantics } from './program.ts';
import { groupSamples, type Sample } from './sample.ts';
import { segmented } from './segmented.ts';

export interface ToolbarEvents {
  onSample(sample: Sample): void;
  onDraft(draft: Draft): void;
  onFields(fields: FieldSemantics): void;
  onRun(): void;
  onShare(): void;
}

export interface Toolbar {
  element: HTMLElement;
  /** `shown` is a sample's name or a draft's id, and nothing for code from a link. */
  update(shown: string | undefined, fields: FieldSemantics): void;
}

export function createToolbar(samples: Sample[], events: ToolbarEvents): Toolbar {
  const drafts = el('optgroup', { label: 'Your own code' });
  const picker = el(
    'select',
    {
      'aria-label': 'Sample',
      onchange() {
        const draft = readDrafts().find(({ id }) => id === picker.value);
        const sample = samples.find(({ name }) => name === picker.value);
        if (draft) events.onDraft(draft);
        else if (sample) events.onSample(sample);
      },
    },
    el('option', { value: '', disabled: true, hidden: true }, 'Code from a link'),
    drafts,
    groupSamples(samples).map(([label, members]) =>
      el(
        'optgroup',
        { label },
        members.map(({ name, title }) => el('option', { value: name }, title)),
      ),
    ),
  );
  const semantics = segmented<FieldSemantics>(
    'Fields',
    [
      { value: 'define', label: 'define', title: 'Standard fields: useDefineForClassFields is on' },
      {
        value: 'assign',
        label: 'assign',
        title: 'Fields as assignments: useDefineForClassFields is off',
      },
    ],
    events.onFields,
  );

  return {
    element: el(
      'div',
      { class: 'playground-toolbar' },
      el('h1', {}, 'Playground'),
      picker,
      el(
        'span',
        { class: 'playground-fields' },
        el('span', { class: 'muted', 'aria-hidden': true }, 'Fields'),
        semantics.element,
      ),
      el(
        'span',
        { class: 'playground-actions' },
        el('button', { class: 'button', title: 'Ctrl+Enter', onclick: events.onRun }, 'Run'),
        el('button', { class: 'button', onclick: events.onShare }, 'Copy link'),
      ),
    ),
    update(shown, fields) {
      fill(
        drafts,
        readDrafts().map(({ id, title }) => el('option', { value: id }, title)),
      );
      drafts.hidden = drafts.children.length === 0;
      picker.value = shown ?? '';
      semantics.select(fields);
    },
  };
}
