import type { Analysis, Severity } from '../analysis/finding.ts';
import type { Trace } from '../trace/format.ts';
import { failuresOf } from './run-notes.ts';

/** Whether there is a finding of this severity or a graver one. */
function failsOn({ findings }: Analysis, level: Severity): boolean {
  return findings.some(({ severity }) => level === 'warning' || severity === 'error');
}

/** What `--fail-on` asks: besides a finding, a check that did not wholly happen fails. */
export function failsGate(trace: Trace, analysis: Analysis, level: Severity | undefined): boolean {
  if (level === undefined) return false;
  return failuresOf(trace).length > 0 || failsOn(analysis, level);
}
