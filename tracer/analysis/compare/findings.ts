import type { Trace } from '../../trace/format.ts';
import type { Analysis, Finding } from '../finding.ts';
import { linesOf } from '../../trace/source-text.ts';
import { mapBoth, type Both } from './both.ts';
import { pairUp } from './pair-up.ts';

/** The findings that only one run has. One whose line has merely moved is in both. */
export function unmatchedFindings(traces: Both<Trace>, analyses: Both<Analysis>): Both<Finding[]> {
  const entries = mapBoth(analyses, ({ findings }, side) => {
    const files = new Map(traces[side].files.map((file) => [file.path, file]));
    return findings.map((finding) => {
      const { kind, className, field, at } = finding;
      const file = files.get(at.file);
      const line = (file && linesOf(file)[at.line - 1]) ?? '';
      const code = line.slice(Math.max(0, at.column - 100), at.column + 100).trim();
      return { finding, subject: `${kind} ${field}`, className, file: at.file, code };
    });
  });
  const { unpaired } = pairUp(entries, [
    ({ subject, className, file, code }) => `${subject} ${className} ${file} ${code}`,
    // A finding in a base is named after whichever subclass met it first.
    ({ subject, file, code }) => `${subject} ${file} ${code}`,
    ({ subject, className }) => `${subject} ${className}`,
  ]);
  return mapBoth(unpaired, (list) => list.map(({ finding }) => finding));
}
