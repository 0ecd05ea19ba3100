import type { Location } from '../../tracer/analysis/finding.ts';
import { el } from './dom.ts';
import { EDITORS, editorUrl, isAbsolute } from './editor-url.ts';
import { icon } from './icons.ts';
import { saveSetting, setting } from './settings.ts';
import { openDialog } from './shell/dialog.ts';
import { fullPlace } from './text.ts';

/** Makes the link beside a place. A view without one has no files on disk, as in the playground. */
export type PlaceLink = (at: Location) => HTMLElement;

const places = new WeakMap<Element, Location>();

function aim(link: HTMLAnchorElement): void {
  link.href = editorUrl(setting('editor'), setting('folder') ?? '', places.get(link)!);
}

/** `onSave` runs once the settings are stored. */
export function showEditorSettings(onSave?: () => void): void {
  const editor = el(
    'select',
    {},
    [...EDITORS.keys()].map((name) => el('option', { selected: name === setting('editor') }, name)),
  );
  const folder: HTMLInputElement = el('input', {
    type: 'text',
    value: setting('folder'),
    placeholder: '/home/me/shop',
    required: true,
    autofocus: true,
    spellcheck: 'false',
    oninput: () =>
      folder.setCustomValidity(
        isAbsolute(folder.value.trim()) ? '' : 'Give the folder’s full path.',
      ),
  });
  const onsubmit = (): void => {
    saveSetting('editor', editor.value);
    saveSetting('folder', folder.value.trim());
    document.querySelectorAll<HTMLAnchorElement>('a.editor-link').forEach(aim);
    onSave?.();
  };
  openDialog(
    'Open places in your editor',
    el(
      'form',
      { method: 'dialog', class: 'settings', onsubmit },
      el('label', {}, 'Project folder', folder),
      el(
        'p',
        { class: 'muted' },
        'The folder in which you run initrace. A trace does not hold it; it stays in this browser.',
      ),
      el('label', {}, 'Editor', editor),
      el('div', { class: 'dialog-actions' }, el('button', { class: 'button primary' }, 'Save')),
    ),
  );
}

/** Until the project's folder is known, a click asks for it first. */
export const editorLink: PlaceLink = (at) => {
  const label = `Open ${fullPlace(at)} in your editor`;
  const onclick = (event: MouseEvent): void => {
    if (setting('folder') !== undefined) return;
    event.preventDefault();
    showEditorSettings(() => link.click());
  };
  const link = el(
    'a',
    { class: 'editor-link', title: label, 'aria-label': label, onclick },
    icon('edit'),
  );
  places.set(link, at);
  aim(link);
  return link;
};
