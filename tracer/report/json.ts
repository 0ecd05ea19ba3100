import type { Analysis, Observation } from '../analysis/finding.ts';
import type { Trace } from '../trace/format.ts';
import { printable } from '../trace/printable.ts';
import { describeEmptyRun, reportNotes, tracedNothing } from './run-notes.ts';
import { countSilenced } from './summary-text.ts';

/** JSON that is safe to print: it also escapes the control characters that JSON itself allows. */
export const toJson = (value: unknown): string =>
  `${JSON.stringify(value, undefined, 2).replace(/[^\n -~]+/g, printable)}\n`;

/** Leaves out the indices into the trace, which may have been merged or filtered. */
const withoutIndices = (finding: Observation): object => ({
  ...finding,
  related: finding.related.map(({ label, at, chain }) => ({ label, at, chain })),
  advice: undefined,
  occurrences: undefined,
  fault: undefined,
  lateUse: undefined,
});

export function renderJson(trace: Trace, analysis: Analysis): string {
  const { findings, observations, silenced, coverage } = analysis;
  const { comment, baseline, settings } = countSilenced(analysis);
  const notes = reportNotes(trace, analysis).map(({ text }) => text);
  return toJson({
    predicted: trace.run.predicted,
    findings: findings.map(withoutIndices),
    observations: observations.map(withoutIndices),
    silenced: {
      comments: comment,
      baseline,
      settings,
      findings: silenced.map(({ id, kind, severity, by, at, message }) => ({
        id,
        kind,
        severity,
        by,
        at,
        message,
      })),
    },
    coverage,
    constructions: trace.constructions.reduce((sum, { count }) => sum + count, 0),
    folder: trace.run.folder,
    exitCode: trace.run.exitCode,
    gaps: trace.run.gaps,
    notes: [...notes, ...(tracedNothing(trace) ? [describeEmptyRun(trace)] : [])],
  });
}
