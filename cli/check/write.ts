/** `check --write` proves its edits by the rules of `fix`, with predictions in place of runs. */
import { analyze } from '../../tracer/analysis/analyze.ts';
import type { OpenProject } from '../../tracer/hosts/predict/project.ts';
import type { Fields } from '../../tracer/predict/host.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import type { Run, Tracer } from '../fix/method.ts';
import { repair, type RepairFlags } from '../fix/repair.ts';
import { Workspace, type Edited } from '../fix/workspace.ts';

function predictedRuns({ predictor, predict }: OpenProject): Tracer {
  let current: Edited = new Map();
  function runOf(edited: Edited, fields: Fields | undefined): Run {
    for (const path of new Set([...current.keys(), ...edited.keys()])) {
      if (current.get(path) !== edited.get(path)) predictor.setText(path, edited.get(path));
    }
    current = edited;
    const trace = predict({ fields });
    const analysis = analyze(trace);
    return {
      trace,
      analysis,
      findings: analysis.findings,
      exitCode: 0,
      stdout: '',
      passedTests: [],
    };
  }
  return {
    first: async (fields) => runOf(new Map(), fields),
    trial: async (edited, _before, fields) => runOf(edited, fields),
  };
}

/** Returns the prediction for the files as they are afterwards. */
export function write(
  project: OpenProject,
  flags: RepairFlags & { exclude?: string[] },
): Promise<Trace> {
  const workspace = new Workspace(flags.exclude ?? [], new Set(project.files));
  return repair(predictedRuns(project), workspace, flags, 'stdout');
}
