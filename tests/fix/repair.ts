import { Planner } from '../../tracer/fixes/plan.ts';
import { applyEdits } from '../../tracer/index.ts';
import { runTraced } from '../support/sandbox.ts';
import type { Program } from './programs.ts';

export const run = (source: string, { js, legacyDecorators }: Partial<Program>) =>
  runTraced(source, { compiler: js ? 'none' : 'tsc', legacyDecorators, told: true });

/** Edits and runs the program until it has no finding with an edit. */
export async function repair(source: string, program: Partial<Program> = {}) {
  for (let round = 0; round < 8; round++) {
    const { trace, findings, output } = await run(source, program);
    const planner = new Planner(trace);
    const { edits } = planner.planTogether(findings);
    if (edits.length === 0) return { source, output, left: findings.map((f) => planner.plan(f)) };
    source = applyEdits(source, edits);
  }
  throw new Error(`The edits do not end:\n${source}`);
}
