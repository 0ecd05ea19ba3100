import { el } from '../app/dom.ts';

export interface Choice<Value> {
  value: Value;
  label: string;
  title?: string;
}

export interface Segmented<Value> {
  element: HTMLElement;
  select(value: Value): void;
}

/** A row of buttons of which one is pressed. */
export function segmented<Value>(
  name: string,
  choices: Choice<Value>[],
  onChoose: (value: Value) => void,
): Segmented<Value> {
  const buttons = choices.map(({ value, label, title }) =>
    el('button', { title, onclick: () => onChoose(value) }, label),
  );
  return {
    element: el('span', { class: 'segmented', role: 'group', 'aria-label': name }, buttons),
    select: (selected) =>
      choices.forEach(({ value }, index) =>
        buttons[index]!.setAttribute('aria-pressed', String(value === selected)),
      ),
  };
}
