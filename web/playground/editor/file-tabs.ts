import { el, fill } from '../../app/dom.ts';
import { icon } from '../../app/icons.ts';
import { ENTRY, isFileName } from '../program.ts';

export interface FileTabEvents {
  onOpen(name: string): void;
  onAdd(name: string): void;
  onRemove(name: string): void;
}

export interface FileTabs {
  element: HTMLElement;
  /** `marked` are the files that have a problem or a finding; the open one shows its own. */
  update(names: string[], current: string, marked: Set<string>): void;
}

function createAdder(
  exists: (name: string) => boolean,
  onAdd: (name: string) => void,
): HTMLElement {
  const input = el('input', {
    'aria-label': 'Name of the new file',
    placeholder: 'name.ts',
    spellcheck: 'false',
    autocapitalize: 'off',
    hidden: true,
    oninput: () => input.setCustomValidity(''),
    onblur: () => setAsking(false),
    onkeydown: (event) => {
      if (event.key === 'Enter') submit(event);
      if (event.key !== 'Escape') return;
      setAsking(false);
      button.focus();
    },
  });
  const button = el('button', { class: 'file-tab', onclick: () => setAsking(true) }, '+ New file');

  function setAsking(asking: boolean): void {
    input.hidden = !asking;
    input.value = '';
    if (asking) input.focus();
    button.hidden = asking;
  }

  function submit(event: Event): void {
    // The focus moves to the editor, which would otherwise get this Enter.
    event.preventDefault();
    const name = input.value.trim().replace(/(\.[jt]s)?$/, '.ts');
    if (!isFileName(name))
      input.setCustomValidity('Use letters, digits, - and _, as in my-class.ts.');
    else if (exists(name)) input.setCustomValidity(`There is a ${name} already.`);
    if (input.reportValidity()) onAdd(name);
  }

  return el('span', { class: 'file-adder' }, button, input);
}

export function createFileTabs({ onOpen, onAdd, onRemove }: FileTabEvents): FileTabs {
  let known: string[] = [];
  const list = el('span', { class: 'file-list' });
  const adder = createAdder((name) => known.includes(name), onAdd);

  const tab = (name: string, isCurrent: boolean, isMarked: boolean): HTMLElement =>
    el(
      'span',
      { class: isCurrent ? 'file current' : 'file' },
      el(
        'button',
        { class: 'file-tab', 'aria-pressed': isCurrent, onclick: () => onOpen(name) },
        name,
        isMarked &&
          el(
            'span',
            { class: 'file-mark', role: 'img', 'aria-label': 'has a problem' },
            icon('error'),
          ),
      ),
      isCurrent &&
        name !== ENTRY &&
        el(
          'button',
          { class: 'file-remove', 'aria-label': `Remove ${name}`, onclick: () => onRemove(name) },
          icon('close'),
        ),
    );

  return {
    element: el('div', { class: 'file-tabs', role: 'group', 'aria-label': 'Files' }, list, adder),
    update(names, current, marked) {
      const hadFocus = list.contains(document.activeElement);
      known = names;
      fill(
        list,
        names.map((name) => tab(name, name === current, name !== current && marked.has(name))),
      );
      if (hadFocus) list.querySelector<HTMLElement>('[aria-pressed=true]')?.focus();
    },
  };
}
