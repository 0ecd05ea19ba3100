import type { Analysis } from '../analysis/finding.ts';
import type { Trace } from '../trace/format.ts';
import { printable } from '../trace/printable.ts';
import { describeEmptyRun, runNotes, tracedNothing } from './run-notes.ts';

/** JSON that is safe to print: it also escapes the control characters that JSON itself allows. */
export const toJson = (value: unknown): string =>
  `${JSON.stringify(value, undefined, 2).replace(/[^\n -~]+/g, printable)}\n`;

export function renderJson(trace: Trace, { findings }: Analysis): string {
  return toJson({
    // Occurrences and steps are indices into a trace that may have been merged or filtered.
    findings: findings.map((finding) => ({
      ...finding,
      related: finding.related.map(({ label, at }) => ({ label, at })),
      occurrences: undefined,
    })),
    constructions: trace.constructions.reduce((sum, { count }) => sum + count, 0),
    notes: [...runNotes(trace), ...(tracedNothing(trace) ? [describeEmptyRun(trace)] : [])],
  });
}
