/** Proves fixes, says what became of each finding, and saves. `fix` and `check --write` both end here. */
import type { Analysis, Finding } from '../../tracer/analysis/finding.ts';
import { withBaseline, withoutKnown } from '../../tracer/hosts/delivery/gate.ts';
import type { Fields } from '../../tracer/hosts/project/tsconfig.ts';
import { failsGate } from '../../tracer/report/fail-on.ts';
import { failuresOf, runNotes } from '../../tracer/report/run-notes.ts';
import { Style } from '../../tracer/report/style.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import type { GateFlags, OutputFlags } from '../options.ts';
import { printFindings, styleOf, writeReport, type Stream } from '../reporting.ts';
import { changedBehaviour } from './differences.ts';
import { ordinary, type Method, type Run, type Tracer } from './method.ts';
import { Migration } from './migrate.ts';
import { changeLines, outcomeLines, summaryOf } from './outcome-text.ts';
import { Prover, type Proof } from './prove.ts';
import { contentsOf, printDiff, save } from './save.ts';
import type { Workspace } from './workspace.ts';

export interface RepairFlags extends GateFlags, OutputFlags {
  class?: string[];
  fields?: Fields | 'both';
  write?: boolean;
  unsafe?: boolean;
}

function proofText(first: Run, { outcomes, last }: Proof, style: Style): string {
  const { fields } = first.trace.run;
  const heading = fields ? `With the fixes, under ${fields} semantics:` : 'With the fixes:';
  const behaviour = changedBehaviour(first, last);
  const blocks = [
    ...outcomes.map((outcome) => outcomeLines(outcome, style)),
    ...(behaviour.length > 0 ? [[heading, ...changeLines(behaviour, '  ')]] : []),
  ];
  return blocks.map((lines) => `${lines.join('\n')}\n`).join('\n');
}

/**
 * The diff goes to stdout, unless the report does. Sets the exit code, and returns the trace of the
 * files as they now are on disk.
 */
export async function repair(
  tracer: Tracer,
  workspace: Workspace,
  flags: RepairFlags,
  stream: Stream,
): Promise<Trace> {
  const method: Method =
    flags.fields === 'both' ? new Migration(tracer, workspace) : ordinary(tracer, flags.fields);
  const selected = (run: Run): [Trace, Analysis] =>
    flags.class?.length ? method.select(run, flags.class) : [run.trace, run.analysis];
  // A proof looks at the whole run, whichever findings are to be fixed.
  const wanted = (run: Run): Finding[] => {
    const placeOf = ({ kind, field, at }: Finding): string => JSON.stringify([kind, field, at]);
    const places = new Set(withoutKnown(...selected(run), flags.baseline).findings.map(placeOf));
    return run.findings.filter((finding) => places.has(placeOf(finding)));
  };
  const first = await method.first();
  const unsafe = flags.unsafe === true;
  const proof = await new Prover(first, workspace, method, { wanted, unsafe }).prove();
  const { outcomes } = proof;
  const isText = (flags.format ?? 'text') === 'text';
  const style = new Style(styleOf(flags, stream));
  if (isText && outcomes.length > 0) writeReport(proofText(first, proof, style), flags, stream);
  const contents = contentsOf(workspace, proof.edited);
  if (stream === 'stderr') printDiff(contents);
  const state = save(contents, flags.write);

  const [trace, analysis] = withBaseline(...selected(flags.write ? proof.last : first), flags);
  if (!isText || outcomes.length === 0) printFindings(trace, analysis, flags, stream);
  if (failsGate(trace, analysis, flags.failOn)) process.exitCode = 1;
  // Nothing may follow a tool's format on its stream.
  if (!isText && flags.report === undefined && stream === 'stderr') return trace;

  const failures = failuresOf(trace);
  const notes = outcomes.length > 0 ? [...runNotes(trace), ...(flags.failOn ? failures : [])] : [];
  const summary = [
    outcomes.length > 0 ? `${summaryOf(outcomes)} ${state}` : 'There is nothing to fix.',
    outcomes.some(({ status }) => status === 'unsafe') &&
      'Read the risks, and add `--unsafe` to take those edits too.',
    analysis.findings.length + failures.length === 0 && method.whenDone,
  ];
  const lines = [
    ...[...new Set(notes)].flatMap((note) =>
      style.paragraph(`${style.colors.bold('note')}: `, note),
    ),
    ...style.paragraph('', summary.filter(Boolean).join(' ')),
  ];
  process[isText ? stream : 'stderr'].write(`\n${lines.join('\n')}\n`);
  return trace;
}
