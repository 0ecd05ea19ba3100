import type { Trace } from '../trace/format.ts';
import type { Analysis } from '../analysis/finding.ts';
import { Planner, type PlanOptions } from './plan.ts';

/** Gives `edits` to each finding that has a mechanical fix. Importing this loads TypeScript. */
export function withEdits(trace: Trace, analysis: Analysis, options?: PlanOptions): Analysis {
  const planner = new Planner(trace, options);
  const findings = analysis.findings.map((finding) => {
    const plan = planner.plan(finding);
    return 'edits' in plan ? { ...finding, edits: plan.edits } : finding;
  });
  return { ...analysis, findings };
}
