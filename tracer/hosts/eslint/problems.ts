/** The findings of one file, with the edits that lie within it. */
import { dirname, sep } from 'node:path';
import { analyze } from '../../analysis/analyze.ts';
import type { Finding } from '../../analysis/finding.ts';
import { applyEdits } from '../../fixes/edit.ts';
import { Planner, withPlan } from '../../fixes/plan.ts';
import { whyNotProved } from '../../fixes/proof/judge.ts';
import { type Run, Trial } from '../../fixes/proof/trial.ts';
import { withoutKnown } from '../delivery/gate.ts';
import { isCheckable } from '../predict/find-files.ts';
import { realPathOf } from '../project/files.ts';
import { repositoryOf, settingsFor } from '../project/settings.ts';
import { LiveProject, type Prediction } from './live-project.ts';

export interface Problem extends Finding {
  /** Its edits may be made without asking. */
  isSafe: boolean;
}

const projects = new Map<string, LiveProject>();

const runOf = (prediction: Prediction): Run => ({
  ...prediction,
  exitCode: 0,
  stdout: '',
  passedTests: [],
});

/** `cwd` is the linter's working folder, which is the project unless a settings file says otherwise. */
export function problemsIn(filename: string, text: string, cwd: string): Problem[] {
  if (!isCheckable(filename)) return [];
  const file = realPathOf(filename) ?? filename;
  const working = realPathOf(cwd) ?? cwd;
  const settingsFolder = settingsFor(dirname(file)).folder;
  const root =
    settingsFolder ??
    (file.startsWith(working + sep)
      ? working
      : (repositoryOf(file) ?? realPathOf(dirname(file)) ?? working));
  const { include, exclude, baseline } = settingsFor(root);
  const key = JSON.stringify([root, include, exclude]);
  const project = projects.get(key) ?? new LiveProject({ root, include, exclude });
  projects.set(key, project);

  const path = project.pathOf(file);
  const before = project.predict(path, text);
  if (!before?.findings.some(({ at }) => at.file === path)) return [];
  // A linter's messages end up in logs.
  const trace = project.mask(before.trace);
  const findings = withoutKnown(trace, analyze(trace), baseline).findings.filter(
    ({ at }) => at.file === path,
  );
  const planner = new Planner(trace, {
    findings,
    sources: new Map(before.trace.files.map((source) => [source.path, source.text])),
  });

  /** As for `check --write`: the prediction with the edits has to show that they work. */
  function isProved({ edits, at, kind, field }: Finding): boolean {
    const after = project.predict(path, applyEdits(text, edits!));
    const finding = before!.findings.find(
      (each) =>
        each.kind === kind &&
        each.field === field &&
        JSON.stringify(each.at) === JSON.stringify(at),
    );
    return (
      !!after &&
      !!finding &&
      !whyNotProved(new Trial(runOf(before!), edits!, runOf(after)), [{ finding }])
    );
  }

  return findings.map((found) => {
    const finding = withPlan(found, planner.plan(found));
    const { edits, unsafe, predicted } = finding;
    if (!edits?.every((edit) => edit.file === path))
      return { ...finding, edits: undefined, isSafe: false };
    return { ...finding, isSafe: !unsafe && predicted !== 'possible' && isProved(finding) };
  });
}
