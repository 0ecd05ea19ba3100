import type { Analysis, Finding } from '../analysis/finding.ts';
import type { Trace } from '../trace/format.ts';
import { plannedParts, Planner, type PlanOptions } from './plan.ts';

/** What planning changes in each finding. Importing this loads TypeScript. */
export function suggest(
  trace: Trace,
  findings: Finding[],
  options?: PlanOptions,
): Partial<Finding>[] {
  const planner = new Planner(trace, { ...options, findings });
  return findings.map((finding) => plannedParts(planner.plan(finding)));
}

/** Gives `edits` to each finding that has a mechanical fix, and the advice that agrees with them. */
export function withEdits(trace: Trace, analysis: Analysis, options?: PlanOptions): Analysis {
  const parts = suggest(trace, analysis.findings, options);
  const findings = analysis.findings.map((finding, index) => ({ ...finding, ...parts[index] }));
  return { ...analysis, findings };
}
