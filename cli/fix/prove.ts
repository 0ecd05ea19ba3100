/** Tries fixes together, splits them when that fails, and keeps those that a run proves. */
import type { Finding } from '../../tracer/analysis/finding.ts';
import { applyEdits, editsByFile } from '../../tracer/fixes/edit.ts';
import { Planner } from '../../tracer/fixes/plan.ts';
import type { Remedy } from '../../tracer/analysis/remedy.ts';
import { say } from '../../tracer/hosts/session/say.ts';
import { plural } from '../../tracer/story/words.ts';
import { changedValues } from './differences.ts';
import { encodeLike } from './encoding.ts';
import {
  dropsFromOutput,
  howWorse,
  idOf,
  idsOf,
  newlyThrowing,
  ranAgain,
  wasCutShort,
} from './judge.ts';
import type { Run, Runner } from './runner.ts';
import { TypeChecker } from './type-check.ts';
import { changedMessage, hasChanged, type Edited, type Workspace } from './workspace.ts';

export type Outcome = { finding: Finding } & (
  | { status: 'proved'; remedy?: Remedy; changes: string[] }
  | { status: 'left' | 'untried'; reason: string }
);

export interface Proof {
  /** For each finding of the first run, and then for those that a fix brought to light. */
  outcomes: Outcome[];
  edited: Edited;
  /** The run that had those edits. */
  last: Run;
}

/** The program with some edits, and what it did. */
interface Version {
  edited: Edited;
  run: Run;
  planner: Planner;
}

/** A finding whose edits are part of a trial, with the version that had it. */
interface Attempt {
  finding: Finding;
  version: Version;
}

interface Failure {
  status: 'left' | 'untried';
  reason: string;
  /** No smaller set of the edits would do better. */
  holdsForAll?: boolean;
}

const left = (reason: string): Failure => ({ status: 'left', reason });

const NOT_RUN = left('its code did not run again, so nothing shows that an edit works');

/** A crash hides the findings after it. This many of them are followed, one behind the other. */
const MOST_HIDDEN = 10;

export class Prover {
  readonly #workspace: Workspace;
  readonly #runner: Runner;
  readonly #types: TypeChecker;
  readonly #first: Version;
  /** By the finding's id. */
  readonly #outcomes = new Map<string, Outcome>();
  #proved: Version;

  constructor(first: Run, workspace: Workspace, runner: Runner) {
    this.#workspace = workspace;
    this.#runner = runner;
    this.#types = new TypeChecker(workspace);
    this.#first = this.#proved = this.#versionOf(new Map(), first);
  }

  /** The findings are some of the first run's. */
  async prove(findings: Finding[]): Promise<Proof> {
    const ids = findings.map((finding) => idOf(finding, this.#first.run));
    await this.#tryAll(ids);
    const remaining = idsOf(this.#proved.run);
    const own = findings.map((finding, index): Outcome => {
      const outcome = this.#outcomes.get(ids[index]!);
      if (outcome?.status === 'proved' || (outcome && remaining.has(ids[index]!))) {
        const plan = outcome.status === 'untried' ? this.#first.planner.plan(finding) : {};
        return { ...outcome, finding: { ...finding, ...plan } };
      }
      const [before, after] = [this.#first.run.trace, this.#proved.run.trace];
      const isTouched = [finding, ...finding.related].some(
        ({ at }) => at && this.#proved.edited.has(at.file),
      );
      if (!ranAgain(finding, before, after)) return { finding, ...NOT_RUN };
      return isTouched
        ? { finding, status: 'proved', changes: changedValues(finding, before, after) }
        : { finding, ...left('it did not come up again, and no edit explains that') };
    });
    const revealed = [...this.#outcomes].flatMap(([id, outcome]) =>
      ids.includes(id) ? [] : outcome,
    );
    return { outcomes: [...own, ...revealed], edited: this.#proved.edited, last: this.#proved.run };
  }

  #versionOf(edited: Edited, run: Run): Version {
    const planner = new Planner(run.trace, {
      sources: this.#workspace.textsFor(run.trace, run.findings, edited),
      whyLocked: (path) => this.#workspace.whyLocked(path, run.trace, edited),
    });
    return { edited, run, planner };
  }

  /** Settles each of these findings that the proved version still has. */
  async #tryAll(ids: string[]): Promise<void> {
    for (;;) {
      const version = this.#proved;
      const idIn = (finding: Finding): string => idOf(finding, version.run);
      const open = version.run.findings.filter(
        (finding) => ids.includes(idIn(finding)) && !this.#outcomes.has(idIn(finding)),
      );
      // Edits that overlap wait for the next round.
      const batch = version.planner.planTogether(open).findings;
      if (batch.length === 0) {
        for (const finding of open) {
          const { refusal } = version.planner.plan(finding) as { refusal: string };
          this.#outcomes.set(idIn(finding), { finding, ...left(refusal) });
        }
        return;
      }
      const failure = await this.#try(batch);
      if (!failure) continue;
      const halves = failure.holdsForAll ? undefined : this.#halvesOf(batch);
      if (halves) for (const half of halves) await this.#tryAll(half.map(idIn));
      else for (const finding of batch) this.#outcomes.set(idIn(finding), { finding, ...failure });
    }
  }

  /** Findings with the same edits are one fix, and stay together. */
  #halvesOf(batch: Finding[]): Finding[][] | undefined {
    const { planner, run } = this.#proved;
    const editsOf = (finding: Finding): string =>
      JSON.stringify(planner.planTogether([finding]).edits);
    const fixes = [...new Set(batch.map(editsOf))];
    const firstHalf = fixes.slice(0, fixes.length >> 1);
    const ids = new Set(
      batch.filter((each) => firstHalf.includes(editsOf(each))).map((each) => idOf(each, run)),
    );
    const [first, second] = [true, false].map((isFirst) =>
      batch.filter((each) => ids.has(idOf(each, run)) === isFirst),
    );
    return !first!.length || !second!.length ? undefined : [first!, second!];
  }

  /** Runs the program with the findings' edits, and keeps them if that proves them. */
  async #try(batch: Finding[]): Promise<Failure | undefined> {
    const start = this.#proved;
    const known = idsOf(start.run);
    const attempts: Attempt[] = [];
    let [version, findings] = [start, batch];
    for (let round = 0; ; round++) {
      const together = version.planner.planTogether(findings);
      attempts.push(...together.findings.map((finding) => ({ finding, version })));
      const next = await this.#runWith(version, together, attempts.length);
      if ('reason' in next) return next;
      const fresh = next.run.findings.filter((finding) => !known.has(idOf(finding, next.run)));
      const failure = this.#judge(attempts, next.run, fresh.length > 0);
      if (failure) return failure;
      if (fresh.length === 0) return void this.#keep(attempts, next);

      const stuck = fresh.find((finding) => !('edits' in next.planner.plan(finding)));
      if (stuck || !wasCutShort(version.run) || round === MOST_HIDDEN) {
        const { kind, at, message } = stuck ?? fresh[0]!;
        return left(`with the edit, a new finding appears in ${at.file}, ${kind}: ${message}`);
      }
      [version, findings] = [next, fresh];
    }
  }

  async #runWith(
    version: Version,
    { edits }: ReturnType<Planner['planTogether']>,
    count: number,
  ): Promise<Version | Failure> {
    const edited = new Map(version.edited);
    const byFile = editsByFile(edits);
    for (const [path, own] of byFile) {
      const source = this.#workspace.source(path)!;
      edited.set(path, applyEdits(edited.get(path) ?? source.text, own));
      if (!encodeLike(edited.get(path)!, source.bytes)) {
        return left(`${path} is not valid UTF-8 or UTF-16 where it would change`);
      }
    }
    const error = this.#types.newError(edited);
    if (error) return left(error);

    say(`Running it again, with ${plural(count, 'finding')} fixed in memory.`);
    const sources = [...edited.keys()].map((path) => this.#workspace.source(path)!);
    const run = await this.#runner.trial(
      Object.fromEntries(
        sources.map(({ file, path, text }) => [
          file,
          { original: text, edited: edited.get(path)! },
        ]),
      ),
    );
    const changed = sources.find(hasChanged);
    if (changed) return left(changedMessage(changed.path));
    const isTraced = (path: string, { trace }: Run): boolean =>
      trace.files.some((file) => file.path === path);
    const missed = sources.find(
      ({ file, path }) => isTraced(path, version.run) && !run.served.has(file),
    );
    if (!missed) return this.#versionOf(edited, run);
    if (!isTraced(missed.path, run)) return left(`${missed.path} did not run again`);
    return {
      status: 'untried',
      holdsForAll: run.served.size === 0,
      reason: `the command runs code that was compiled beforehand, so the edit cannot be served to it`,
    };
  }

  /** While new findings are still being followed, the program may not yet get as far as it will. */
  #judge(attempts: Attempt[], after: Run, isUnfinished: boolean): Failure | undefined {
    const before = this.#proved.run;
    const remaining = idsOf(after);
    if (attempts.some(({ finding, version }) => remaining.has(idOf(finding, version.run)))) {
      return left('with the edit, the finding is still there');
    }
    if (isUnfinished) return undefined;
    const worse = howWorse(before, after);
    if (worse) return left(`with the edit, ${worse}`);
    const throwing = newlyThrowing(before.trace, after.trace);
    if (throwing) return left(`with the edit, constructing \`${throwing}\` throws`);
    for (const attempt of attempts) {
      const { finding, version } = attempt;
      if (!ranAgain(finding, version.run.trace, after.trace)) return NOT_RUN;
      if (remedyOf(attempt).type === 'getter' && dropsFromOutput(finding.field!, before, after)) {
        return left(`as a getter, \`${finding.field}\` goes missing from what the program prints`);
      }
    }
    return undefined;
  }

  #keep(attempts: Attempt[], next: Version): void {
    for (const attempt of attempts) {
      const { finding, version } = attempt;
      this.#outcomes.set(idOf(finding, version.run), {
        finding,
        status: 'proved',
        remedy: remedyOf(attempt),
        changes: changedValues(finding, version.run.trace, next.run.trace),
      });
    }
    this.#proved = next;
  }
}

const remedyOf = ({ finding, version }: Attempt): Remedy =>
  (version.planner.plan(finding) as { remedy: Remedy }).remedy;
