import { el } from '../dom.ts';
import { download } from '../download.ts';
import { icon, type IconName } from '../icons.ts';
import { confirmAction } from '../shell/dialog.ts';
import { attempt } from '../shell/toast.ts';
import { fileStem } from '../text.ts';
import { deleteRun, fetchRunText } from './api.ts';
import { chooseRunToCompare } from './compare-dialog.ts';

export interface NamedRun {
  id: string;
  title: string;
  damaged?: string;
}

function actionButton(
  name: IconName,
  text: string,
  run: NamedRun,
  onclick: () => unknown,
): HTMLElement {
  return el(
    'button',
    { class: 'button quiet', title: text, 'aria-label': `${text} ${run.title}`, onclick },
    icon(name),
    el('span', { class: 'button-text' }, text),
  );
}

/** The buttons that compare, download and delete a stored run. */
export function runActions(run: NamedRun, onDeleted: () => void): HTMLElement {
  const save = async (): Promise<void> =>
    download(`${fileStem(run.title)}.trace.json`, 'application/json', await fetchRunText(run.id));

  const remove = async (): Promise<void> => {
    const question = `The trace of “${run.title}” is removed from the disk. This cannot be undone.`;
    if (!(await confirmAction('Delete this run?', question, 'Delete'))) return;
    await deleteRun(run.id);
    onDeleted();
  };

  return el(
    'div',
    { class: 'run-actions' },
    !run.damaged && [
      actionButton('compare', 'Compare', run, () => chooseRunToCompare(run)),
      actionButton('download', 'Download', run, () => attempt('Cannot download the run.', save)),
    ],
    actionButton('trash', 'Delete', run, () => attempt('Cannot delete the run.', remove)),
  );
}
