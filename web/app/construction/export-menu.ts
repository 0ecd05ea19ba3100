import { el, uniqueId } from '../dom.ts';
import { icon } from '../icons.ts';
import type { RunModel } from '../run-model.ts';
import type { Position } from '../selection.ts';
import { attempt } from '../shell/toast.ts';
import type { ExportFormat } from './exports.ts';

const formats: [format: ExportFormat, name: string, use: string][] = [
  ['html', 'HTML', 'Steppable, in one file'],
  ['svg', 'SVG', 'A picture for a README'],
  ['mermaid', 'Mermaid', 'A sequence diagram'],
  ['perfetto', 'Perfetto', 'Trace Event JSON'],
];

export function exportMenu(current: () => { model: RunModel; position: Position }): HTMLElement {
  const save = (format: ExportFormat): Promise<void> =>
    attempt('Cannot export.', async () => {
      menu.hidePopover();
      const { model, position } = current();
      await (await import('./exports.ts')).saveExport(format, model, position);
    });
  const menu = el(
    'div',
    { class: 'menu', id: uniqueId('menu'), popover: true },
    formats.map(([format, name, use]) =>
      el(
        'button',
        { onclick: () => save(format) },
        el('strong', {}, name),
        ' ',
        el('span', {}, use),
      ),
    ),
  );
  const place = (): void => {
    const { bottom, right } = button.getBoundingClientRect();
    menu.style.top = `${bottom + 4}px`;
    menu.style.setProperty('--anchor', `${right}px`);
  };
  const button = el(
    'button',
    { class: 'button', popovertarget: menu.id, onclick: place },
    icon('upload'),
    'Export',
  );
  return el('div', {}, button, menu);
}
