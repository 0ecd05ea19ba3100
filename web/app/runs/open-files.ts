import { el } from '../dom.ts';
import { icon } from '../icons.ts';
import { hashOf } from '../route.ts';
import { attempt } from '../shell/toast.ts';
import { uploadRun } from './api.ts';

/** Stores trace files as runs, then shows the run, or the list if there were several. */
async function openFiles(files: File[]): Promise<void> {
  const ids: string[] = [];
  for (const file of files)
    await attempt(`Cannot open ${file.name}.`, async () => void ids.push(await uploadRun(file)));
  if (ids.length > 0) location.hash = ids.length === 1 ? hashOf({ run: ids[0] }) : '';
}

export function openFileButton(): HTMLElement {
  const input = el('input', {
    type: 'file',
    multiple: true,
    hidden: true,
    onchange: () => {
      void openFiles([...(input.files ?? [])]);
      input.value = '';
    },
  });
  const button = el(
    'button',
    { class: 'button', onclick: () => input.click() },
    icon('upload'),
    'Open a trace file',
  );
  return el('span', {}, button, input);
}

/** Lets a trace file be dropped anywhere. Returns the overlay that shows while one is dragged. */
export function acceptDrops(): HTMLElement {
  const overlay = el(
    'div',
    { class: 'drop-overlay', hidden: true },
    icon('upload'),
    'Drop a trace file to open it',
  );
  // Entering a child element fires before leaving its parent, so the two are counted.
  let depth = 0;
  const on = (
    type: 'dragenter' | 'dragover' | 'dragleave' | 'drop',
    act?: (files: FileList) => void,
  ): void =>
    addEventListener(
      type,
      (event) => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        event.stopPropagation();
        act?.(event.dataTransfer.files);
        overlay.hidden = depth <= 0;
      },
      { capture: true },
    );
  on('dragenter', () => depth++);
  on('dragleave', () => (depth = Math.max(0, depth - 1)));
  on('dragover');
  on('drop', (files) => {
    depth = 0;
    void openFiles([...files]);
  });
  return overlay;
}
