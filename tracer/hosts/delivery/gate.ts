import type { Analysis } from '../../analysis/finding.ts';
import { capped } from '../../report/capped.ts';
import { code, plural } from '../../story/words.ts';
import type { Trace } from '../../trace/format.ts';
import { Baseline, type Entry } from '../project/baseline.ts';

export interface BaselineOptions {
  baseline?: string;
  updateBaseline?: boolean;
}

const describe = ({ kind, name, scope, file }: Entry): string =>
  `${kind}${name ? ` of ${code(name)}` : ''} in ${scope ? `${code(scope)}, ` : ''}${file}`;

/** Takes the known findings out, and adds to the trace's notes what there is to say of the baseline. */
export function withBaseline(
  trace: Trace,
  all: Analysis,
  { baseline: path, updateBaseline }: BaselineOptions,
): [Trace, Analysis] {
  if (path === undefined) return [trace, all];
  const baseline = new Baseline(path, updateBaseline);
  if (updateBaseline) baseline.update(trace, all);
  const { analysis, gone } = baseline.apply(trace, all);
  const notes = [
    ...(trace.run.notes ?? []),
    ...(updateBaseline
      ? [`The baseline ${baseline.name} now holds ${plural(baseline.size, 'finding')}.`]
      : []),
    ...capped(
      gone,
      (entry) => [
        `The baseline's ${describe(entry)} no longer occurs. \`--update-baseline\` removes it.`,
      ],
      (count) => `${count} more entries of the baseline no longer occur.`,
    ),
  ];
  return [{ ...trace, run: { ...trace.run, notes } }, analysis];
}

/** For findings that are told while the program runs, when it is too early to say what is gone. */
export const withoutKnown = (
  trace: Trace,
  analysis: Analysis,
  path: string | undefined,
): Analysis =>
  path === undefined ? analysis : new Baseline(path, true).apply(trace, analysis).analysis;
