import type { Finding, Location } from '../../tracer/analysis/finding.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { el, fill } from '../app/dom.ts';
import type { Editing } from '../app/findings/suggestion.ts';
import { messageView, type Message } from '../app/message.ts';
import { mountTraceView, type TraceView } from '../app/trace-view.ts';
import type { Place } from './program.ts';

export interface Result {
  element: HTMLElement;
  /** Goes to a finding that the trace before did not have, or else stays at the same step. */
  showTrace(trace: Trace, findings: Finding[]): void;
  showMessage(message: Message): void;
  /** Says above the timeline why it is not the whole truth. Returns false if there is none. */
  warn(text: string): boolean;
  selectAt(at: Place): void;
  destroy(): void;
}

/** The pane beside the editor: the view of the latest trace, or a message in its place. */
export function createResult(
  onSelect: (at: Location | undefined) => void,
  editing: Editing,
): Result {
  const notice = el('p', { class: 'result-notice', hidden: true });
  const body = el('div', { class: 'result-body' });
  let view: TraceView | undefined;
  let known = new Set<string>();

  function clear(): void {
    view?.destroy();
    view = undefined;
    notice.hidden = true;
    fill(body);
  }

  return {
    element: el('section', { class: 'result', 'aria-label': 'Trace' }, notice, body),
    showTrace(trace, findings) {
      // Not by place, which moves with every line that is typed above it.
      const keys = findings.map(({ kind, className, field }) => `${kind} ${className} ${field}`);
      const finding = keys.findIndex((key) => !known.has(key));
      known = new Set(keys);
      notice.hidden = true;
      if (view) {
        view.update(trace);
        if (finding >= 0) view.select({ finding });
        return;
      }
      clear();
      view = mountTraceView(body, trace, {
        layout: 'stacked',
        source: false,
        editing,
        onSelect: (_selection, at) => onSelect(at),
      });
    },
    showMessage(message) {
      clear();
      fill(body, messageView(message));
      onSelect(undefined);
    },
    warn(text) {
      notice.textContent = text;
      notice.hidden = !view;
      return view !== undefined;
    },
    selectAt: ({ file, line, column }) => void view?.selectAt(file, line, column),
    destroy: clear,
  };
}
