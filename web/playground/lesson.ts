import { el, fill } from '../app/dom.ts';
import { prose } from '../timeline/widgets/prose.ts';
import type { Sample } from './sample.ts';
import { segmented } from './segmented.ts';

export interface Lesson {
  element: HTMLElement;
  show(sample: Sample | undefined, fixed: boolean): void;
}

/** A sample's explanation above the editor, with the switch between a bug and its fixed twin. */
export function createLesson(onVersion: (fixed: boolean) => void): Lesson {
  const text = el('p');
  const choices = [
    { value: false, label: 'Bug' },
    { value: true, label: 'Fixed' },
  ];
  const versions = segmented('Version', choices, onVersion);
  const element = el('div', { class: 'lesson' }, text, versions.element);

  return {
    element,
    show(sample, fixed) {
      element.hidden = !sample;
      if (!sample) return;
      fill(text, prose(fixed ? sample.fix! : sample.explanation));
      versions.element.hidden = !sample.fix;
      versions.select(fixed);
    },
  };
}
