/** The edit that a finding suggests, as a small diff under its card. */
import type { Finding } from '../../../tracer/analysis/finding.ts';
import type { Hunk } from '../../../tracer/fixes/edit.ts';
import type { Edit } from '../../../tracer/analysis/remedy.ts';
import type { Trace } from '../../../tracer/trace/format.ts';
import { askCompiler } from '../../playground/compiler/client.ts';
import { printable } from '../../timeline/text.ts';
import { el, fill } from '../dom.ts';
import './suggestion.css';

/** Offered by a page that holds the program in an editor. */
export interface Editing {
  /** The files as they were traced. */
  files(): Record<string, string>;
  apply(edits: Edit[]): void;
}

/** A copy with the steps of the finding's constructions only, as a whole trace is slow to send. */
function trimmed(trace: Trace, { occurrences }: Finding): Trace {
  const kept = new Set(
    occurrences.flatMap(({ step, otherStep }) => [step?.construction, otherStep?.construction]),
  );
  const constructions = trace.constructions.map((each, index) =>
    kept.has(index) ? each : { ...each, steps: [] },
  );
  return { ...trace, constructions };
}

function hunkView({ file, line, lines }: Hunk): HTMLElement {
  const code = lines.map(({ text }) => text).filter((text) => text.trim());
  const indent = Math.min(...code.map((text) => text.search(/\S/)));
  const rows = lines.map(({ sign, text }) =>
    el(
      sign === '+' ? 'ins' : sign === '-' ? 'del' : 'span',
      { class: 'suggestion-line' },
      el('span', { class: 'suggestion-sign' }, sign),
      el('code', {}, printable(text.slice(indent, indent + 500))),
    ),
  );
  return el('div', { class: 'suggestion-hunk' }, el('p', {}, printable(`${file}:${line}`)), rows);
}

/** Once the page has been drawn. */
const afterPaint = (): Promise<void> =>
  new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

/** Stays hidden until the compiler's thread has worked out an edit, and for good if there is none. */
export function suggestionView(trace: Trace, finding: Finding, editing?: Editing): HTMLElement {
  const element = el('div', { class: 'suggestion', hidden: true });
  const files = editing?.files();

  async function load(): Promise<void> {
    await afterPaint();
    if (!element.isConnected) return;
    const suggestion = await askCompiler({
      suggest: { trace: trimmed(trace, finding), finding, files },
    });
    if (!suggestion) return;
    const action = editing
      ? el(
          'button',
          { class: 'button primary', onclick: () => editing.apply(suggestion.edits) },
          'Apply',
        )
      : el('span', {}, 'Not yet proved by ', el('code', {}, 'initrace fix'));
    fill(
      element,
      el('div', { class: 'suggestion-head' }, el('strong', {}, 'Suggested edit'), action),
      el('div', { class: 'suggestion-diff' }, suggestion.hunks.map(hunkView)),
    );
    element.hidden = false;
  }

  // Without the compiler, the advice above still stands.
  if (finding.remedies.length > 0 || (finding.cycle && files)) load().catch(() => {});
  return element;
}
