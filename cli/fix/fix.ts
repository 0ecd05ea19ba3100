import { analyze } from '../../tracer/analysis/analyze.ts';
import type { Analysis, Finding } from '../../tracer/analysis/finding.ts';
import { withBaseline, withoutKnown } from '../../tracer/hosts/delivery/gate.ts';
import { say } from '../../tracer/hosts/session/say.ts';
import { failsGate } from '../../tracer/report/fail-on.ts';
import { failuresOf, runNotes } from '../../tracer/report/run-notes.ts';
import { Style } from '../../tracer/report/style.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import type { GateFlags, OutputFlags } from '../options.ts';
import { printFindings, styleOf, writeReport } from '../reporting.ts';
import type { RunFlags } from '../run/flags.ts';
import { commandProgram, fileProgram } from '../run/program.ts';
import { dieOf } from '../run/signals.ts';
import { changedBehaviour } from './differences.ts';
import { changeLines, outcomeLines, summaryOf } from './outcome-text.ts';
import { Prover, type Proof } from './prove.ts';
import { Interrupted, Runner, type Run } from './runner.ts';
import { contentsOf, printDiff, save } from './save.ts';
import { Workspace } from './workspace.ts';

export interface FixFlags
  extends Pick<RunFlags, 'include' | 'exclude' | 'class' | 'values'>, GateFlags, OutputFlags {
  write?: boolean;
  unsafe?: boolean;
  fields?: 'define' | 'assign';
}

/** The part of a run that `--class` asks for. */
function selected({ trace, analysis }: Run, flags: FixFlags): [Trace, Analysis] {
  if (!flags.class?.length) return [trace, analysis];
  const part = selectClasses(trace, flags.class);
  return [part, analyze(part)];
}

/** A proof looks at the whole run, whichever findings are to be fixed. */
function wantedIn(run: Run, flags: FixFlags): Finding[] {
  const placeOf = ({ kind, field, at }: Finding): string => JSON.stringify([kind, field, at]);
  const { findings } = withoutKnown(...selected(run, flags), flags.baseline);
  const places = new Set(findings.map(placeOf));
  return run.findings.filter((finding) => places.has(placeOf(finding)));
}

function proofText(first: Run, { outcomes, last }: Proof, style: Style): string[] {
  const behaviour = changedBehaviour(first, last);
  return [
    ...outcomes.map((outcome) => outcomeLines(outcome, style)),
    ...(behaviour.length > 0 ? [['With the fixes:', ...changeLines(behaviour, '  ')]] : []),
  ].map((lines) => `${lines.join('\n')}\n`);
}

async function traceAndFix(runner: Runner, flags: FixFlags): Promise<void> {
  const first = await runner.first();
  if (first.failure) throw new InputError(first.failure);
  if (flags.fields && !first.forced) {
    throw new InputError(
      `--fields ${flags.fields} had no effect: it needs source files that Node or tsx loads.`,
    );
  }
  const workspace = new Workspace(flags.exclude ?? []);
  const proof = await new Prover(first, workspace, runner, {
    wanted: (run) => wantedIn(run, flags),
    unsafe: flags.unsafe === true,
  }).prove();
  const { outcomes } = proof;
  const tellsOutcomes = outcomes.length > 0 && (flags.format ?? 'text') === 'text';
  const style = new Style(styleOf(flags, 'stderr'));
  if (tellsOutcomes) writeReport(proofText(first, proof, style).join('\n'), flags, 'stderr');
  const contents = contentsOf(workspace, proof.edited);
  printDiff(contents);
  const state = save(contents, flags.write);

  // What is reported and gated is the run of the files as they now are on disk.
  const [trace, analysis] = withBaseline(
    ...selected(flags.write ? proof.last : first, flags),
    flags,
  );
  if (!tellsOutcomes) printFindings(trace, analysis, flags, 'stderr');
  if (failsGate(trace, analysis, flags.failOn)) process.exitCode = 1;
  if (outcomes.length === 0) {
    if ((flags.format ?? 'text') === 'text') process.stderr.write('There is nothing to fix.\n');
    return;
  }
  if (!tellsOutcomes && flags.report === undefined) return;
  const notes = new Set([...runNotes(trace), ...(flags.failOn ? failuresOf(trace) : [])]);
  const held = outcomes.some(({ status }) => status === 'unsafe')
    ? ' Read the risks, and add `--unsafe` to take those edits too.'
    : '';
  const lines = [
    ...[...notes].flatMap((note) => style.paragraph(`${style.colors.bold('note')}: `, note)),
    ...style.paragraph('', `${summaryOf(outcomes)} ${state}${held}`),
  ];
  process.stderr.write(`\n${lines.join('\n')}\n`);
}

export async function fix(words: string[], isCommand: boolean, flags: FixFlags): Promise<void> {
  const program = (isCommand ? commandProgram : fileProgram)(words, process.cwd());
  say(`${program.title} will run more than once: first as it is, then again to try the fixes.`);
  const runner = new Runner(program, flags);
  try {
    await traceAndFix(runner, flags);
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    say('Interrupted. No file was changed.');
    dieOf(error.signal);
  } finally {
    runner.close();
  }
}
