/** What happens once the program has ended: the traces are stored, reported and shown. */
import { analyze } from '../../tracer/analysis/analyze.ts';
import type { Output } from '../../tracer/analysis/compare/output.ts';
import type { Finding } from '../../tracer/analysis/finding.ts';
import { keyOf } from '../../tracer/hosts/browser/announcer.ts';
import { withBaseline } from '../../tracer/hosts/delivery/gate.ts';
import { failsGate } from '../../tracer/report/fail-on.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { mergeTraces } from '../../tracer/trace/merge.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import { printAnswer } from '../answer.ts';
import { reportFindings, styleOf, writeReport } from '../reporting.ts';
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
  readSources: () => string[],
): Promise<boolean> {
  if (flags.check) whole = (await flags.importCheck!()).withPredictions(whole, flags);
  const traces = whole.map((trace) => selectClasses(trace, flags.class ?? []));
  const [first, second] = traces as [Trace, Trace?];

  const outlets = second
    ? LABELS.map((label) => new Outlet({ ...flags, out: flags.out && withLabel(flags.out, label) }))
    : [outlet];

  // Storing comes first, so that nothing is lost if the report is interrupted. It fails last.
  const storing = Promise.all(traces.map((trace, index) => outlets[index]!.store(trace)));
  await storing.catch(() => {});

  const trace = second ? mergeTraces(traces) : first;
  let failed = false;
  if (flags.why !== undefined) printAnswer(trace, flags.why, flags, 'stderr', readSources);
  else if (second && (flags.format ?? 'text') === 'text') {
    const { renderDiff } = await import('../../tracer/report/diff.ts');
    const outputs: [Output, Output] | undefined = one && other && [one, other];
    const style = { ...styleOf(flags, 'stderr'), labels: LABELS, outputs };
    writeReport(renderDiff(first, second, style), flags, 'stderr');
    failed = failsGate(...withBaseline(trace, analyze(trace), flags), flags.failOn);
  } else {
    // A terminal scrolls on, but a log is searched and counted.
    const isLog = !process.stderr.isTTY && flags.report === undefined;
    const isTold = (finding: Finding): boolean => isLog && outlet.told.has(keyOf(finding));
    failed = reportFindings(trace, analyze(trace), flags, 'stderr', { isTold });
  }

  await storing;
  for (const each of outlets) await each.show(each === outlets.at(-1));
  return failed;
}
