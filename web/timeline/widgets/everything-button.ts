import type { TimelineView } from '../view.ts';
import { element } from './dom.ts';

export interface EverythingButton {
  element: HTMLButtonElement;
  /** Call after each change of the view. */
  update(): void;
}

/** The one control that unfolds all of a timeline, and folds it back. */
export function createEverythingButton(view: TimelineView): EverythingButton {
  const button = element('button', 'it-button');
  button.type = 'button';
  button.addEventListener('click', () => view.toggleEverything());
  return {
    element: button,
    update() {
      button.textContent = view.showsEverything ? 'Show less' : 'Show everything';
      button.hidden = view.showsEverything && !view.isRefolded;
    },
  };
}
