import type { Analysis, Silenced } from '../analysis/finding.ts';
import { formatNumber, listOf, plural } from '../story/words.ts';
import type { Trace } from '../trace/format.ts';
import { describeCoverage } from './coverage-text.ts';
import { describeEmptyRun, isIncomplete, checkedNothing } from './run-notes.ts';
import type { Style } from './style.ts';

export function countSilenced({ silenced }: Analysis): Record<Silenced['by'], number> {
  const counts = { comment: 0, baseline: 0, settings: 0 };
  for (const { by } of silenced) counts[by]++;
  return counts;
}

function describeSilenced(analysis: Analysis): string {
  const { comment, baseline, settings } = countSilenced(analysis);
  const sources = { 'the baseline': baseline, comments: comment, 'the settings': settings };
  const parts = Object.entries(sources).flatMap(([source, count]) =>
    count > 0 ? `${formatNumber(count)} by ${source}` : [],
  );
  return parts.length > 0 ? ` Silenced: ${listOf(parts)}.` : '';
}

/** The report's last sentence. It is green only if the whole run was seen. */
export function summaryLines(trace: Trace, analysis: Analysis, style: Style): string[] {
  if (checkedNothing(trace)) {
    return style.paragraph(`${style.severity('warning')('warning')}: `, describeEmptyRun(trace));
  }
  const counts = (['error', 'warning'] as const).flatMap((level) => {
    const count = analysis.findings.filter(({ severity }) => severity === level).length;
    return count > 0 ? [style.severity(level)(plural(count, level))] : [];
  });
  const { bold, green } = style.colors;
  const { exitCode } = trace.run;
  const doubt = isIncomplete(trace)
    ? ', but the trace is incomplete'
    : exitCode && counts.length === 0
      ? `, but the program exited with code ${exitCode}`
      : '';
  const none = countSilenced(analysis).baseline > 0 ? 'No new findings' : 'No findings';
  const work = describeCoverage(analysis.coverage);
  const found = listOf(counts) || bold(doubt ? none : green(none));
  return [`${found}${work && ` in ${work}`}${doubt}.${describeSilenced(analysis)}`];
}
