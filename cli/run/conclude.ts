/** What happens once the program has ended: the traces are stored, reported and shown. */
import { analyze } from '../../tracer/analysis/analyze.ts';
import type { Output } from '../../tracer/analysis/compare/output.ts';
import { writeToStderr } from '../../tracer/hosts/session/say.ts';
import { withSuggestions } from '../../tracer/hosts/cache/suggestions.ts';
import { terminalOptions } from '../../tracer/report/color.ts';
import { failsGate } from '../../tracer/report/fail-on.ts';
import { renderText } from '../../tracer/report/text.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import type { RunFlags } from './flags.ts';
import { withLabel } from './out-file.ts';
import { Outlet } from './outlet.ts';

const LABELS: [string, string] = ['define', 'assign'];

/** Takes one trace, or those under define and assign semantics. Returns whether `--fail-on` fails. */
export async function conclude(
  whole: Trace[],
  flags: RunFlags,
  outlet: Outlet,
  [one, other]: Output[],
): Promise<boolean> {
  const traces = whole.map((trace) => selectClasses(trace, flags.class ?? []));
  const [first, second] = traces as [Trace, Trace?];

  const outlets = second
    ? LABELS.map((label) => new Outlet({ ...flags, out: flags.out && withLabel(flags.out, label) }))
    : [outlet];

  // Storing comes first, so that nothing is lost if the report is interrupted. It fails last.
  const storing = Promise.all(traces.map((trace, index) => outlets[index]!.store(trace)));
  await storing.catch(() => {});

  const analyses = traces.map((trace) => analyze(trace));
  const style = terminalOptions(process.stderr);
  if (second) {
    const { renderDiff } = await import('../../tracer/report/diff.ts');
    writeToStderr(
      `\n${renderDiff(first, second, { ...style, labels: LABELS, outputs: one && other && [one, other] })}`,
    );
  } else writeToStderr(`\n${renderText(first, withSuggestions(first, analyses[0]!), style)}`);

  await storing;
  for (const each of outlets) await each.show(each === outlets.at(-1));
  return traces.some((trace, index) => failsGate(trace, analyses[index]!, flags.failOn));
}
