import { el, fill } from '../app/dom.ts';
import { icon } from '../app/icons.ts';
import type { Place, Problem } from './program.ts';
import type { PrintedLine } from './sandbox/protocol.ts';

export interface Output {
  element: HTMLElement;
  /** `status` is one short line on how the run went. */
  show(status: string, printed: PrintedLine[], problems: Problem[]): void;
  setStatus(status: string): void;
}

/** The console under the editor: what the program printed, and what stopped it. */
export function createOutput(goTo: (at: Place) => void): Output {
  const status = el('span', { class: 'muted', role: 'status' });
  const lines = el('div', {
    class: 'output-lines',
    tabindex: 0,
    role: 'group',
    'aria-label': 'Console output',
  });

  const printedLine = ({ level, text }: PrintedLine): HTMLElement =>
    el(
      'div',
      { class: `output-line ${level}` },
      level !== 'log' && icon(level === 'warn' ? 'warning' : 'error'),
      el('span', {}, text),
    );

  const problemLine = ({ message, at }: Problem): HTMLElement =>
    el(
      'div',
      { class: 'output-line error problem' },
      icon('error'),
      el(
        'span',
        {},
        message,
        ' ',
        at &&
          el(
            'button',
            { class: 'link', onclick: () => goTo(at) },
            `${at.file}:${at.line}:${at.column}`,
          ),
      ),
    );

  return {
    element: el(
      'section',
      { class: 'output' },
      el('header', {}, el('h2', {}, 'Console'), status),
      lines,
    ),
    show(text, printed, problems) {
      status.textContent = text;
      fill(lines, printed.map(printedLine), problems.map(problemLine));
      lines.scrollTop = lines.scrollHeight;
    },
    setStatus: (text) => void (status.textContent = text),
  };
}
