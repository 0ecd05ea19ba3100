/** `--fields both`: edits after which define semantics do what assign semantics did. */
import { resolve } from 'node:path';
import { analyzeFields } from '../../tracer/analysis/fields/differences.ts';
import type { Analysis, Finding, Occurrence } from '../../tracer/analysis/finding.ts';
import { harmOf } from '../../tracer/fixes/proof/harm.ts';
import type { Attempt } from '../../tracer/fixes/proof/judge.ts';
import { classKeyOf, objectsOf } from '../../tracer/fixes/proof/objects.ts';
import { hasSameOutput } from '../../tracer/fixes/proof/same-output.ts';
import { Trial } from '../../tracer/fixes/proof/trial.ts';
import { fieldsOf, tsconfigOf } from '../../tracer/hosts/project/tsconfig.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import type { Failure, Method, Run, Tracer } from './method.ts';
import type { Edited, Workspace } from './workspace.ts';

/** A run under define semantics, whose findings are its differences from the run in `assign`. */
interface PairedRun extends Run {
  assign: Run;
}

/** The define trace, with what the assign trace lacks, and the differences between the two. */
export function differencesOf(assign: Trace, define: Trace): [Trace, Analysis] {
  const gaps = [...new Set([assign, define].flatMap(({ run }) => run.gaps ?? []))];
  const trace = { ...define, run: { ...define.run, ...(gaps.length > 0 && { gaps }) } };
  return [trace, analyzeFields(assign, trace, (path) => fieldsOf(resolve(path)) === 'assign')];
}

function paired(assign: Run, define: Run): PairedRun {
  const [trace, analysis] = differencesOf(assign.trace, define.trace);
  const worse = analysis.findings.length === 0 && harmOf(new Trial(assign, [], define), new Set());
  if (worse) {
    const gap = `No field explains it, but under define semantics ${worse.replace(/\.?$/, '.')}`;
    trace.run.gaps = [...(trace.run.gaps ?? []), gap];
  }
  return { ...define, trace, assign, analysis, findings: analysis.findings };
}

export class Migration implements Method<PairedRun> {
  readonly whenDone =
    'Nothing that was checked differs now: set `useDefineForClassFields` to `true`.';
  readonly #tracer: Tracer;
  readonly #workspace: Workspace;

  constructor(tracer: Tracer, workspace: Workspace) {
    this.#tracer = tracer;
    this.#workspace = workspace;
  }

  async first(): Promise<PairedRun> {
    return paired(await this.#tracer.first('assign'), await this.#tracer.first('define'));
  }

  whyNotTry(edited: Edited): string | undefined {
    const changed = [...edited].find(([path, text]) => {
      const { file, text: original } = this.#workspace.source(path)!;
      const { experimentalDecorators, emitDecoratorMetadata } =
        tsconfigOf(file)?.compilerOptions ?? {};
      return !hasSameOutput(file, [original, text], {
        experimentalDecorators,
        emitDecoratorMetadata,
      });
    });
    return changed && `${changed[0]} would compile to other code under assign semantics`;
  }

  async trial(edited: Edited, before: PairedRun): Promise<PairedRun | Failure> {
    const assign = await this.#tracer.trial(edited, before.assign, 'assign');
    if ('reason' in assign) return assign;
    const define = await this.#tracer.trial(edited, before, 'define');
    return 'reason' in define ? define : paired(assign, define);
  }

  /** While other causes remain, the define run may well get worse, so only the assign run is held to the rules. */
  whyNotProved(trial: Trial<PairedRun>, attempts: Attempt[]): string | undefined {
    const [before, after] = [trial.before.assign, trial.after.assign];
    // A prediction adds nothing to the comparison of the compiled code.
    const harm =
      !after.trace.run.predicted && harmOf(new Trial(before, trial.edits, after), new Set());
    if (harm) return `with the edit and assign semantics, ${harm}`;
    return attempts.map(({ finding }) => this.whyNoEvidence(trial, finding)).find(Boolean);
  }

  whyNoEvidence(
    { before, after }: Trial<PairedRun>,
    { id, occurrences }: Finding,
  ): string | undefined {
    if (after.findings.some((other) => other.id === id))
      return 'with the edit, the two orders still differ';
    const keyOf = ({ construction }: Occurrence): string =>
      classKeyOf(before.trace, before.trace.constructions[construction]!);
    const wasBuilt = occurrences.some((each) => objectsOf(after.trace).has(keyOf(each)));
    const isStatic = before.trace.constructions[occurrences[0]!.construction]!.kind === 'static';
    return wasBuilt || isStatic ? undefined : 'its class was not constructed again';
  }

  select({ assign, trace }: PairedRun, classes: string[]): [Trace, Analysis] {
    return differencesOf(selectClasses(assign.trace, classes), selectClasses(trace, classes));
  }
}
