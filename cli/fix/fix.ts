import { analyze } from '../../tracer/analysis/analyze.ts';
import type { Finding } from '../../tracer/analysis/finding.ts';
import { say } from '../../tracer/hosts/session/say.ts';
import { terminalOptions } from '../../tracer/report/color.ts';
import { failsGate } from '../../tracer/report/fail-on.ts';
import { runNotes } from '../../tracer/report/run-notes.ts';
import { Style } from '../../tracer/report/style.ts';
import { renderText } from '../../tracer/report/text.ts';
import { listOf } from '../../tracer/story/words.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import type { RunFlags } from '../run/flags.ts';
import { commandProgram, fileProgram } from '../run/program.ts';
import { dieOf } from '../run/signals.ts';
import { changedBehaviour } from './differences.ts';
import { encodeLike } from './encoding.ts';

import { changeLines, outcomeLines, summaryOf } from './outcome-text.ts';
import { unifiedDiff } from './patch.ts';
import { Prover } from './prove.ts';
import { Interrupted, Runner, type Run } from './runner.ts';
import { Workspace } from './workspace.ts';
import { writeAll } from './write.ts';

export interface FixFlags extends Pick<
  RunFlags,
  'include' | 'exclude' | 'class' | 'values' | 'failOn'
> {
  write?: boolean;
  fields?: 'define' | 'assign';
}

const print = (lines: string[]): void => void process.stderr.write(`\n${lines.join('\n')}\n`);

/** Returns the findings that the files still have. */
async function fixAll(
  findings: Finding[],
  first: Run,
  runner: Runner,
  flags: FixFlags,
): Promise<Finding[]> {
  const workspace = new Workspace(flags.exclude ?? []);
  const { outcomes, edited, last } = await new Prover(first, workspace, runner).prove(findings);
  const style = new Style(terminalOptions(process.stderr));
  for (const outcome of outcomes) print(outcomeLines(outcome, first.trace, style));
  const behaviour = changedBehaviour(first, last);
  if (behaviour.length > 0) print(['With the fixes:', ...changeLines(behaviour, '  ')]);

  const contents = [...edited.keys()].sort().map((path) => {
    const source = workspace.source(path)!;
    return { source, bytes: encodeLike(edited.get(path)!, source.bytes)! };
  });
  if (contents.length > 0) {
    if (process.stdout.isTTY) process.stderr.write('\n');
    process.stdout.write(unifiedDiff(contents, process.stdout));
  }
  const writes = flags.write === true && contents.length > 0;
  if (writes) writeAll(contents);
  const state = writes
    ? `Wrote ${listOf(contents.map(({ source }) => source.path))}.`
    : `No file was changed${contents.length > 0 ? ': add `--write` to save the fixes' : ''}.`;
  print([
    ...runNotes(first.trace).flatMap((note) =>
      style.paragraph(`${style.colors.bold('note')}: `, note),
    ),
    ...style.paragraph('', `${summaryOf(outcomes)} ${state}`),
  ]);
  const unfixed = outcomes.filter(({ status }) => status !== 'proved');
  return writes ? unfixed.map(({ finding }) => finding) : findings;
}

async function traceAndFix(runner: Runner, flags: FixFlags): Promise<void> {
  const first = await runner.first();
  if (first.failure) throw new InputError(first.failure);
  if (flags.fields && !first.forced) {
    throw new InputError(
      `--fields ${flags.fields} had no effect: it needs source files that Node or tsx loads.`,
    );
  }
  // A proof looks at the whole run, whichever classes are to be fixed.
  const trace = selectClasses(first.trace, flags.class ?? []);
  const analysis = analyze(trace);
  const placeOf = ({ kind, field, at }: Finding): string => JSON.stringify([kind, field, at]);
  const wanted = new Set(analysis.findings.map(placeOf));
  let findings = first.findings.filter((finding) => wanted.has(placeOf(finding)));
  if (findings.length > 0) findings = await fixAll(findings, first, runner, flags);
  else
    print([
      `${renderText(trace, analysis, terminalOptions(process.stderr))}There is nothing to fix.`,
    ]);
  if (failsGate(trace, { ...analysis, findings }, flags.failOn)) process.exitCode = 1;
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
