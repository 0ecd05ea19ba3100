import { el } from '../dom.ts';
import { openDialog } from './dialog.ts';

const groups: Record<string, [keys: string[], action: string][]> = {
  Stepping: [
    [['←', '→'], 'Previous or next step'],
    [['Home', 'End'], 'First or last step'],
    [['Space'], 'Play or pause'],
    [['n', 'p'], 'Next or previous finding'],
    [['↑', '↓'], 'In the source: previous or next line that ran'],
  ],
  Timeline: [
    [['+', '-'], 'Zoom in or out'],
    [['0'], 'Fit the whole construction'],
    [['f'], 'Open the next fold, or fold the current span'],
    [['e'], 'Show everything, or fold back'],
  ],
  Playground: [
    [['Ctrl', 'Enter'], 'Together: run the code'],
    [['F8'], 'Next problem in the editor'],
  ],
  Page: [
    [['/'], 'Search by class, field or file'],
    [['o'], 'Overview, or back to the timeline'],
    [['l'], 'Other languages, or back to the timeline'],
    [['t'], 'Light or dark'],
    [['?'], 'This sheet'],
    [['Esc'], 'Close a dialog or menu'],
  ],
};

export function showShortcuts(): void {
  const sections = Object.entries(groups).flatMap(([title, shortcuts]) => [
    el('h3', { class: 'panel-title' }, title),
    el(
      'dl',
      { class: 'shortcuts' },
      shortcuts.flatMap(([keys, action]) => [
        el(
          'dt',
          {},
          keys.map((key) => el('kbd', {}, key)),
        ),
        el('dd', {}, action),
      ]),
    ),
  ]);
  openDialog('Keyboard shortcuts', ...sections);
}
