import { el } from '../app/dom.ts';
import type { FieldSemantics } from './program.ts';
import { groupSamples, type Sample } from './sample.ts';
import { segmented } from './segmented.ts';

export interface ToolbarEvents {
  onSample(sample: Sample): void;
  onFields(fields: FieldSemantics): void;
  onRun(): void;
  onShare(): void;
}

export interface Toolbar {
  element: HTMLElement;
  /** Without a sample, the code is the user's own. */
  update(sample: Sample | undefined, fields: FieldSemantics): void;
}

export function createToolbar(samples: Sample[], events: ToolbarEvents): Toolbar {
  const picker = el(
    'select',
    {
      'aria-label': 'Sample',
      onchange: () => events.onSample(samples.find(({ name }) => name === picker.value)!),
    },
    el('option', { value: '', disabled: true }, 'Your own code'),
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
    update(sample, fields) {
      picker.value = sample?.name ?? '';
      semantics.select(fields);
    },
  };
}
