import { plain } from '../../../tracer/report/embed-data/describe.ts';
import type { Severity } from '../../../tracer/analysis/finding.ts';
import { isFolded } from '../../../tracer/story/folds.ts';
import { code } from '../../../tracer/story/words.ts';
import { codeWidth, fitCode, segmentsOf } from '../text.ts';
import type { CalloutDraft } from './callouts.ts';
import type { Plan } from './plan.ts';

/** A lane or a lifeline, under which callouts are set. */
export type Band = `lane ${number}` | `lifeline ${number}`;

/** A callout before it has a place. */
export type Note = Omit<CalloutDraft, 'target'>;

const LONGEST_CODE = codeWidth('x'.repeat(28));

/** A label with its long names and values cut short. */
const shortened = (label: string): string =>
  segmentsOf(label)
    .map(({ text, code }) => (code ? `\`${fitCode(text, LONGEST_CODE)}\`` : text))
    .join('');

/** The engine's own errors are often not seen by the trace, but a finding knows which follows. */
function throwLabel({ story: { error, marks }, findings }: Plan): string {
  const known = marks.flatMap(({ finding }) => findings[finding]?.labels.thrown ?? []);
  return known[0] ?? (error ? `Throws ${code(error.name)}` : 'Throws');
}

function bandOf(plan: Plan, step: number, lifeline: number | undefined): Band {
  if (lifeline !== undefined) return `lifeline ${lifeline}`;
  return `lane ${plan.story.spans[plan.story.steps[step]!.span ?? -1]?.lane ?? 0}`;
}

/** Words for the first mark of each finding and for the throw. Halves in one band stay together. */
export function collectNotes(plan: Plan): Map<Band, Note[][]> {
  const { story, findings } = plan;
  const notes = new Map<Band, Note[][]>();
  const add = (band: Band, ...group: Note[]): void => {
    notes.set(band, [...(notes.get(band) ?? []), group]);
  };
  const untold = new Set(plan.focus.findings);
  for (const mark of story.marks) {
    const finding = findings[mark.finding];
    if (!finding || isFolded(story, mark.step) || !untold.delete(mark.finding)) continue;
    const { labels } = finding;
    const shared = { severity: finding.severity, tip: plain(finding.message) };
    const main: Note = { ...shared, role: 'main', step: mark.step, text: shortened(labels.main) };
    const band = bandOf(plan, mark.step, mark.lifeline);
    if (mark.otherStep === undefined || mark.otherStep === mark.step || !labels.other) {
      add(band, main);
      continue;
    }
    const other: Note = {
      ...shared,
      role: 'other',
      step: mark.otherStep,
      text: shortened(labels.other),
    };
    const otherBand = bandOf(plan, mark.otherStep, mark.lifeline);
    if (otherBand === band) add(band, main, other);
    else {
      add(band, main);
      add(otherBand, other);
    }
  }

  const step = story.steps.findLastIndex(({ kind }) => kind === 'throw');
  const isTold = story.marks.some((mark) => mark.step === step || mark.otherStep === step);
  if (story.outcome === 'threw' && step >= 0 && !isTold) {
    const severity: Severity = 'error';
    const tip = plain(story.steps[step]!.sentence);
    const note: Note = { severity, tip, role: 'other', step, text: shortened(throwLabel(plan)) };
    const band = bandOf(plan, step, undefined);
    const cause = notes.get(band)?.at(-1);
    if (cause?.length === 1 && cause[0]!.step < step) cause.push(note);
    else add(band, note);
  }

  story.steps.forEach(({ remark, sentence, lifeline }, step) => {
    const severity = story.answer ? 'warning' : findings[story.marks[0]?.finding ?? -1]?.severity;
    if (!remark || !severity || isFolded(story, step)) return;
    add(bandOf(plan, step, story.answer && lifeline), {
      severity,
      tip: plain(sentence),
      role: 'other',
      step,
      text: remark,
    });
  });
  return notes;
}
