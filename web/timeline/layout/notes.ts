import { plain } from '../../../tracer/report/exhibit/describe.ts';
import type { Severity } from '../../../tracer/analysis/finding.ts';
import { calloutWords, throwWords } from './callout-words.ts';
import type { CalloutDraft } from './callouts.ts';
import { shownSpanOf, type Plan } from './plan.ts';

/** A lane or a lifeline, under which callouts are set. */
export type Band = `lane ${number}` | `lifeline ${number}`;

/** A callout before it has a place. */
export type Note = Omit<CalloutDraft, 'target'>;

export function bandOf(plan: Plan, step: number, lifeline: number | undefined): Band {
  if (lifeline !== undefined) return `lifeline ${lifeline}`;
  return `lane ${plan.story.spans[shownSpanOf(plan, step) ?? -1]?.lane ?? 0}`;
}

/** Words for the first mark of each finding and for the throw. Halves in one band stay together. */
export function collectNotes(plan: Plan): Map<Band, Note[][]> {
  const { story, findings } = plan;
  const notes = new Map<Band, Note[][]>();
  const add = (band: Band, ...group: Note[]): void => {
    notes.set(band, [...(notes.get(band) ?? []), group]);
  };
  const told = new Set<number>();
  for (const mark of story.marks) {
    const finding = findings[mark.finding];
    if (!finding || told.has(mark.finding)) continue;
    told.add(mark.finding);
    const words = calloutWords(story, mark, finding);
    const shared = { severity: finding.severity, tip: plain(finding.message) };
    const main: Note = { ...shared, role: 'main', step: mark.step, text: words.main };
    const band = bandOf(plan, mark.step, mark.lifeline);
    if (mark.otherStep === undefined || mark.otherStep === mark.step) {
      add(band, main);
      continue;
    }
    const other: Note = { ...shared, role: 'other', step: mark.otherStep, text: words.other };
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
    const note: Note = { severity, tip, role: 'other', step, text: throwWords(story, findings) };
    const band = bandOf(plan, step, undefined);
    const cause = notes.get(band)?.at(-1);
    if (cause?.length === 1 && cause[0]!.step < step) cause.push(note);
    else add(band, note);
  }
  return notes;
}
