import { type Child, el, uniqueId } from '../dom.ts';
import { icon } from '../icons.ts';

/** Shows a modal dialog, which leaves the page when it closes. */
export function openDialog(title: string, ...content: Child[]): HTMLDialogElement {
  const titleId = uniqueId('dialog');
  const close = (): void => dialog.close();
  const dialog = el(
    'dialog',
    {
      'aria-labelledby': titleId,
      onclose: () => {
        removeEventListener('hashchange', close);
        dialog.remove();
      },
      // The body covers the dialog, so only a click on the backdrop has this target.
      onclick: (event) => event.target === dialog && close(),
    },
    el(
      'div',
      { class: 'dialog-body' },
      el(
        'div',
        { class: 'dialog-head' },
        el('h2', { id: titleId }, title),
        el(
          'button',
          { class: 'button quiet', 'aria-label': 'Close', onclick: close },
          icon('close'),
        ),
      ),
      content,
    ),
  );
  addEventListener('hashchange', close);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export function confirmAction(title: string, text: string, action: string): Promise<boolean> {
  const dialog = openDialog(
    title,
    el('p', {}, text),
    el(
      'form',
      { method: 'dialog', class: 'dialog-actions' },
      el('button', { class: 'button', autofocus: true }, 'Cancel'),
      el('button', { class: 'button danger', value: 'yes' }, action),
    ),
  );
  return new Promise((resolve) =>
    dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes')),
  );
}
