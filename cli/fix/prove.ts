/** Tries fixes together, splits them when that fails, and keeps those that a run proves. */
import type { Edit, Finding } from '../../tracer/analysis/finding.ts';
import { Planner, withPlan, type Plan } from '../../tracer/fixes/plan.ts';
import { Trial } from '../../tracer/fixes/proof/trial.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { changedValues } from './differences.ts';
import type { Failure, Method, Run } from './method.ts';
import { TypeChecker } from './type-check.ts';
import type { Edited, Workspace } from './workspace.ts';

/** `finding` has its plan's edits, which fit the texts in `trace`. */
export type Outcome = { finding: Finding; trace: Trace } & (
  { status: 'proved' | 'unsafe'; changes: string[] } | Failure
);

export interface Proof {
  /** For each finding of the first run, and then for those that a fix brought to light. */
  outcomes: Outcome[];
  /** What is to be saved. */
  edited: Edited;
  /** The run that had those edits. */
  last: Run;
}

export interface ProofOptions {
  /** The findings of a run that are to be fixed. */
  wanted(run: Run): Finding[];
  /** Whether unsafe edits are to be saved too. */
  unsafe: boolean;
}

/** The program with some edits, and what it did. */
interface Version {
  edited: Edited;
  run: Run;
  planner: Planner;
  /** Each wanted finding, and the same one in the run that first showed it. */
  origins: Map<Finding, Finding>;
}

const left = (reason: string): Failure => ({ status: 'left', reason });

export class Prover {
  readonly #workspace: Workspace;
  readonly #method: Method;
  readonly #options: ProofOptions;
  readonly #types: TypeChecker;
  /** By origin, in the order in which the findings came up. */
  readonly #outcomes = new Map<Finding, Outcome | undefined>();
  #proved: Version;
  /** What a proof earns. Unsafe edits that are not to be saved are tried last, on top of the others. */
  #earns: 'proved' | 'unsafe' = 'proved';

  constructor(first: Run, workspace: Workspace, method: Method, options: ProofOptions) {
    this.#workspace = workspace;
    this.#method = method;
    this.#options = options;
    this.#types = new TypeChecker(workspace);
    this.#proved = this.#versionOf(new Map(), first, (finding) => finding);
  }

  async prove(): Promise<Proof> {
    await this.#settle(() => true);
    const { edited, run: last } = this.#proved;
    this.#earns = 'unsafe';
    await this.#settle(() => true);
    return { outcomes: [...this.#outcomes.values()].flatMap((each) => each ?? []), edited, last };
  }

  #versionOf(edited: Edited, run: Run, originOf: (finding: Finding) => Finding): Version {
    const planner = new Planner(run.trace, this.#workspace.planOptions(run, edited));
    const origins = new Map(this.#options.wanted(run).map((each) => [each, originOf(each)]));
    for (const origin of origins.values()) this.#outcomes.set(origin, this.#outcomes.get(origin));
    return { edited, run, planner, origins };
  }

  /** Gives an outcome to each finding whose origin passes the test. */
  async #settle(isMeant: (origin: Finding) => boolean): Promise<void> {
    for (;;) {
      const { planner, origins } = this.#proved;
      const mayTry = (finding: Finding): boolean =>
        this.#options.unsafe || this.#earns === 'unsafe' || !planner.plan(finding).unsafe;
      const open = [...origins].flatMap(([finding, origin]) =>
        isMeant(origin) && !this.#outcomes.get(origin) && mayTry(finding) ? finding : [],
      );
      // Edits that overlap wait for the next round.
      const { findings: batch, edits } = planner.planTogether(open);
      if (batch.length === 0) {
        for (const finding of open) this.#leave(finding, left(planner.plan(finding).refusal!));
        return;
      }
      const failure = await this.#try(batch, edits);
      if (!failure) continue;
      const halves = failure.holdsForAll ? [] : this.#halvesOf(batch);
      if (halves.length === 0)
        for (const finding of batch) this.#leave(finding, failure, failure.status === 'left');
      for (const half of halves) await this.#settle((origin) => half.includes(origin));
    }
  }

  #leave(finding: Finding, failure: Failure, hasFailed = false): void {
    const { planner, origins, run } = this.#proved;
    const plan = planner.plan(finding);
    // An edit that has failed is no longer advised.
    const advice = plan.advice.slice(hasFailed ? 1 : 0);
    const planned = withPlan(finding, { ...plan, advice });
    this.#outcomes.set(origins.get(finding)!, { finding: planned, trace: run.trace, ...failure });
  }

  /** Their origins. Findings with the same edits are one fix, and stay together. */
  #halvesOf(batch: Finding[]): Finding[][] {
    const { planner, origins } = this.#proved;
    const editsOf = (finding: Finding): string => JSON.stringify(planner.plan(finding).edits);
    const fixes = [...new Set(batch.map(editsOf))];
    if (fixes.length < 2) return [];
    const middle = fixes.length >> 1;
    return [fixes.slice(0, middle), fixes.slice(middle)].map((half) =>
      batch.filter((each) => half.includes(editsOf(each))).map((each) => origins.get(each)!),
    );
  }

  /** Runs the program with the findings' edits, and keeps them if that proves them. */
  async #try(batch: Finding[], edits: Edit[]): Promise<Failure | undefined> {
    const { run: before, planner, origins } = this.#proved;
    const edited = this.#workspace.withEdits(this.#proved.edited, edits);
    const error = this.#method.whyNotTry?.(edited) ?? this.#types.newError(edited);
    if (error) return left(error);

    const after = await this.#method.trial(edited, before);
    if ('reason' in after) return after;
    const trial = new Trial(before, edits, after);
    const attempts = batch.map((finding) => ({ finding, unsafe: planner.plan(finding).unsafe }));
    const reason = this.#method.whyNotProved(trial, attempts);
    if (reason) return left(reason);

    const twins = new Map(after.findings.map((each) => [each, trial.earlierTwinOf(each)]));
    const remaining = new Set(twins.values());
    for (const finding of origins.keys()) {
      if (batch.includes(finding)) this.#keep(finding, trial, planner.plan(finding));
      else if (remaining.has(finding)) continue;
      else if (!this.#method.whyNoEvidence(trial, finding)) this.#keep(finding, trial);
      else this.#leave(finding, left('its code did not run again, so no edit could be proved'));
    }
    this.#proved = this.#versionOf(edited, after, (each) => origins.get(twins.get(each)!) ?? each);
    return undefined;
  }

  #keep(finding: Finding, { before, after }: Trial, plan?: Plan): void {
    this.#outcomes.set(this.#proved.origins.get(finding)!, {
      finding: plan ? withPlan(finding, plan) : finding,
      trace: before.trace,
      status: this.#earns,
      changes: changedValues(finding, before.trace, after.trace),
    });
  }
}
