import type { Analysis } from '../analysis/finding.ts';
import { describeCap } from '../story/notices.ts';
import type { Trace } from '../trace/format.ts';
import { commentNotes } from './comment-notes.ts';

/** Whether having no findings means nothing. */
export const checkedNothing = ({ run, constructions, faults, lateUses }: Trace): boolean =>
  !run.predicted &&
  constructions.every(({ predicted }) => predicted) &&
  faults.length === 0 &&
  !lateUses?.length;

/** Whether the run recorded nothing at all. A history is worth keeping, but no rule checks it. */
export const tracedNothing = (trace: Trace): boolean =>
  checkedNothing(trace) && !trace.followed?.histories.length;

/** Whether the run may have had findings that the trace does not show. */
export const isIncomplete = ({ run }: Trace): boolean => Boolean(run.gaps?.length);

export const PACKAGES_NEED_INCLUDE =
  'Classes under node_modules are traced only with `--include PACKAGE`.';

/** Says that nothing was traced, and why, as far as the trace tells. */
export function describeEmptyRun({ run }: Trace): string {
  const start = 'Nothing was traced, so nothing was checked';
  if (!run.whyEmpty && run.notes?.some((note) => note.startsWith('--class'))) {
    return `${start}: \`--class\` left out every construction.`;
  }
  const why =
    run.whyEmpty ??
    (run.gaps?.length
      ? 'The trace is incomplete.'
      : `No class in a traced file was constructed. ${PACKAGES_NEED_INCLUDE}`);
  const failed = run.exitCode
    ? ` The program exited with code ${run.exitCode}, so it may have stopped early.`
    : '';
  return `${start}. ${why}${failed}`;
}

/** Why the trace may lack something. */
export const gapNotes = ({ run }: Trace): string[] =>
  (run.gaps ?? []).map((gap) => `The trace is incomplete: ${gap}`);

/** What a reader must know about a run besides its findings: its gaps, the host's notes and the caps. */
export const runNotes = (trace: Trace): string[] => [
  ...gapNotes(trace),
  ...(trace.run.notes ?? []),
  ...trace.caps.map(describeCap),
];

/** The notes of a report. A failure is a reason not to trust it. */
export function reportNotes(
  trace: Trace,
  analysis: Analysis,
): { text: string; isFailure: boolean }[] {
  const gaps = gapNotes(trace);
  const notes = [...runNotes(trace), ...commentNotes(trace, analysis)];
  return notes.map((text) => ({ text, isFailure: gaps.includes(text) }));
}

/** Why having no findings would not mean that all is well. Empty if the whole run was seen. */
export function failuresOf(trace: Trace): string[] {
  const { exitCode } = trace.run;
  if (checkedNothing(trace)) return [...gapNotes(trace), describeEmptyRun(trace)];
  const stopped = `The program exited with code ${exitCode}, so it may have stopped early.`;
  return [...gapNotes(trace), ...(exitCode ? [stopped] : [])];
}
