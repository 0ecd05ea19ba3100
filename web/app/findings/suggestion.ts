/** The edit that a finding suggests, as a small diff under its card. */
import type { Finding } from '../../../tracer/analysis/finding.ts';
import type { Hunk } from '../../../tracer/fixes/edit.ts';
import type { Trace } from '../../../tracer/trace/format.ts';
import { askCompiler } from '../../playground/compiler/client.ts';
import type { Suggestion } from '../../playground/compiler/requests.ts';
import { printable } from '../../timeline/text.ts';
import { prose } from '../../timeline/widgets/prose.ts';
import { el, fill } from '../dom.ts';
import './suggestion.css';

/** Offered by a page that holds the program in an editor. */
export interface Editing {
  /** The files as they were traced. */
  files(): Record<string, string>;
  /** Tries the edits, and makes them if that proves them. Otherwise it gives the reason, as a clause. */
  apply(finding: Finding, suggestion: Suggestion): Promise<string | undefined>;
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

const sentence = (clause: string): string => clause.replace(/\.?$/, '.');

function applyButton(unsafe: string | undefined, apply: () => Promise<void>): HTMLElement {
  const onclick = async (): Promise<void> => {
    if (button.ariaBusy) return;
    button.ariaBusy = 'true';
    await apply();
    button.ariaBusy = null;
  };
  const button = el(
    'button',
    { class: unsafe ? 'button' : 'button primary', onclick },
    unsafe ? 'Apply unsafe edit' : 'Apply',
  );
  return button;
}

/** Once the page has been drawn. */
const afterPaint = (): Promise<void> =>
  new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

/** Stays hidden until the compiler's thread has worked out an edit. */
export function suggestionView(trace: Trace, finding: Finding, editing?: Editing): HTMLElement {
  const element = el('div', { class: 'suggestion', hidden: true });
  const files = editing?.files();

  /** Only where the user would look for Apply. */
  function explain(reason: string): void {
    if (!editing) return;
    fill(
      element,
      el('p', { class: 'suggestion-note muted' }, prose(`There is no edit to apply: ${reason}.`)),
    );
    element.hidden = false;
  }

  async function load(): Promise<void> {
    await afterPaint();
    if (!element.isConnected) return;
    const {
      fix,
      suggestion,
      refusal: whyNone,
    } = await askCompiler({
      suggest: { trace: trimmed(trace, finding), finding, files },
    });
    element.parentElement?.querySelector('.it-fix')?.replaceChildren(prose(fix));
    if (!suggestion) return explain(whyNone!);
    const { hunks, unsafe } = suggestion;
    const refusal = el('p', { class: 'suggestion-note refused', role: 'status' });
    const action = editing
      ? applyButton(unsafe, async () => {
          const reason = await editing.apply(finding, suggestion);
          fill(refusal, reason && [el('strong', {}, 'Not applied: '), prose(sentence(reason))]);
        })
      : el('span', {}, 'Not yet proved by ', el('code', {}, 'initrace fix'));
    fill(
      element,
      el('div', { class: 'suggestion-head' }, el('strong', {}, 'Suggested edit'), action),
      refusal,
      el('div', { class: 'suggestion-diff' }, hunks.map(hunkView)),
      unsafe && el('p', { class: 'suggestion-note' }, el('strong', {}, 'Unsafe: '), prose(unsafe)),
    );
    element.hidden = false;
  }

  // Without the compiler, the advice above still stands.
  if (finding.remedies.length > 0 || (finding.cycle && files)) load().catch(() => {});
  else explain('the fix is a design decision');
  return element;
}
