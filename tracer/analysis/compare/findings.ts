import type { Trace } from '../../trace/format.ts';
import { linesOf } from '../../trace/source-text.ts';
import { classOf, fileOfClass } from '../class-of.ts';
import type { Analysis, Finding } from '../finding.ts';
import { mapBoth, type Both } from './both.ts';
import type { LabelOf } from './labels.ts';
import { pairUp } from './pair-up.ts';

export interface LabelledFinding {
  finding: Finding;
  /** Of the class that it is about. */
  label: string;
}

/** The findings that only one run has. One whose line has merely moved is in both. */
export function unmatchedFindings(
  traces: Both<Trace>,
  analyses: Both<Analysis>,
  labelOf: LabelOf,
): Both<LabelledFinding[]> {
  const entries = mapBoth(analyses, ({ findings }, side) => {
    const trace = traces[side];
    const files = new Map(trace.files.map((file) => [file.path, file]));
    const otherPaths = new Set(traces[side ? 0 : 1].files.map(({ path }) => path));
    return findings.map((finding) => {
      const { kind, className, field, subject, at } = finding;
      const file = files.get(at.file);
      const line = (file && linesOf(file)[at.line - 1]) ?? '';
      const code = line.slice(Math.max(0, at.column - 100), at.column + 100).trim();
      const owner = classOf(trace, finding);
      const label = labelOf(className, owner === undefined ? at.file : fileOfClass(trace, owner));
      // One that is about no object stays with its file, unless that is gone.
      const home = owner === undefined && otherPaths.has(at.file) ? at.file : '';
      return { finding, label, what: `${kind} ${field ?? subject}`, file: at.file, code, home };
    });
  });
  return pairUp(entries, [
    ({ what, label, file, code }) => `${what} ${label} ${file} ${code}`,
    // A finding in a base is named after whichever subclass met it first.
    ({ what, file, code }) => `${what} ${file} ${code}`,
    ({ what, label, home }) => `${what} ${label} ${home}`,
  ]).unpaired;
}
