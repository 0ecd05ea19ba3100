import type { Analysis, Observation } from '../analysis/finding.ts';
import type { Trace } from '../trace/format.ts';
import { printable } from '../trace/printable.ts';
import { describeEmptyRun, runNotes, tracedNothing } from './run-notes.ts';

/** JSON that is safe to print: it also escapes the control characters that JSON itself allows. */
export const toJson = (value: unknown): string =>
  `${JSON.stringify(value, undefined, 2).replace(/[^\n -~]+/g, printable)}\n`;

/** Leaves out the indices into the trace, which may have been merged or filtered. */
const withoutIndices = (finding: Observation): object => ({
  ...finding,
  related: finding.related.map(({ label, at, chain }) => ({ label, at, chain })),
  occurrences: undefined,
  fault: undefined,
  lateUse: undefined,
});

export function renderJson(trace: Trace, { findings, observations, coverage }: Analysis): string {
  return toJson({
    findings: findings.map(withoutIndices),
    observations: observations.map(withoutIndices),
    coverage,
    constructions: trace.constructions.reduce((sum, { count }) => sum + count, 0),
    gaps: trace.run.gaps,
    notes: [...runNotes(trace), ...(tracedNothing(trace) ? [describeEmptyRun(trace)] : [])],
  });
}
