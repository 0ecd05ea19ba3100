/** Fixing varies in two ways: where traces come from, and what is to be fixed. */
import { analyze } from '../../tracer/analysis/analyze.ts';
import type { Analysis, Finding } from '../../tracer/analysis/finding.ts';
import { whyNoEvidence } from '../../tracer/fixes/proof/evidence.ts';
import { whyNotProved, type Attempt } from '../../tracer/fixes/proof/judge.ts';
import type { Run as JudgedRun, Trial } from '../../tracer/fixes/proof/trial.ts';
import type { Fields } from '../../tracer/hosts/project/tsconfig.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import type { Edited } from './workspace.ts';

export interface Run extends JudgedRun {
  analysis: Analysis;
}

/** Why edits are not kept. */
export interface Failure {
  status: 'left' | 'untried';
  reason: string;
  /** No smaller set of the edits would do better. */
  holdsForAll?: boolean;
}

/** Runs the program, or predicts it. */
export interface Tracer {
  first(fields?: Fields): Promise<Run>;
  trial(edited: Edited, before: Run, fields?: Fields): Promise<Run | Failure>;
}

/** What counts as a finding, and as the proof of its fix. The reasons are clauses. */
export interface Method<Traced extends Run = Run> {
  first(): Promise<Traced>;
  /** What the texts alone have against the edits. */
  whyNotTry?(edited: Edited): string | undefined;
  trial(edited: Edited, before: Traced): Promise<Traced | Failure>;
  whyNotProved(trial: Trial<Traced>, attempts: Attempt[]): string | undefined;
  /** For a finding that went away with another's edit. */
  whyNoEvidence(trial: Trial<Traced>, finding: Finding): string | undefined;
  /** The part that `--class` asks for. */
  select(run: Traced, classes: string[]): [Trace, Analysis];
  /** The next step, once the files on disk have no finding. */
  whenDone?: string;
}

/** Fixes the findings that a report would list. */
export const ordinary = (tracer: Tracer, fields: Fields | undefined): Method => ({
  first: () => tracer.first(fields),
  trial: (edited, before) => tracer.trial(edited, before, fields),
  whyNotProved,
  whyNoEvidence,
  select({ trace }, classes) {
    const part = selectClasses(trace, classes);
    return [part, analyze(part)];
  },
});
