import { el, fill } from '../app/dom.ts';
import { prose } from '../timeline/widgets/prose.ts';
import type { Sample } from './sample.ts';
import { segmented } from './segmented.ts';

export interface Lesson {
  element: HTMLElement;
  show(sample: Sample | undefined, fixed: boolean): void;
  /** Takes the lesson's place, so that the editor does not jump under the first keystroke. */
  showOwn(): void;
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
    showOwn() {
      element.hidden = false;
      versions.element.hidden = true;
      fill(
        text,
        el('strong', {}, 'Your own code.'),
        ' This browser keeps it, so you can open a sample and find it again at the top of the list.',
      );
    },
  };
}
