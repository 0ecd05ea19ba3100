/** Apply tries its edits first, and judges the run as `initrace fix` does. */
import { analyze } from '../../tracer/analysis/analyze.ts';
import type { Finding } from '../../tracer/analysis/finding.ts';
import { applyEdits, editsByFile } from '../../tracer/fixes/edit.ts';
import { whyNotProved } from '../../tracer/fixes/proof/judge.ts';
import { Trial, type Run } from '../../tracer/fixes/proof/trial.ts';
import type { Suggestion } from './compiler/requests.ts';
import type { Program } from './program.ts';
import type { Sandbox } from './sandbox/client.ts';
import { TIME_LIMIT_SECONDS } from './sandbox/limits.ts';
import { traceProgram, type Outcome } from './trace-program.ts';

/** A program that has left a trace. */
export interface Traced {
  program: Program;
  outcome: Outcome;
}

const runOf = ({ ending, printed, trace }: Outcome): Run => ({
  trace: trace!,
  findings: analyze(trace!).findings,
  exitCode: ending === 'ended' ? 0 : 1,
  stoppedAfter: ending === 'stopped' ? TIME_LIMIT_SECONDS : undefined,
  stdout: printed.map(({ text }) => text).join('\n'),
  passedTests: [],
});

export async function whyNotApply(
  { program, outcome }: Traced,
  { id }: Finding,
  { edits, unsafe }: Suggestion,
  sandbox: Sandbox,
  signal: AbortSignal,
): Promise<string | undefined> {
  const files = { ...program.files };
  for (const [file, own] of editsByFile(edits)) files[file] = applyEdits(files[file]!, own);
  const tried = await traceProgram({ ...program, files }, sandbox, signal);
  if (!tried.trace) return `with the edit, the program does not run: ${tried.problems[0]?.message}`;
  const trial = new Trial(runOf(outcome), edits, runOf(tried));
  const finding = trial.before.findings.find((each) => each.id === id)!;
  return whyNotProved(trial, [{ finding, unsafe }]);
}
