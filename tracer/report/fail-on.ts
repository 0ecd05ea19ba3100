import type { Analysis, Severity } from '../analysis/finding.ts';

/** Whether there is a finding of this severity or a graver one. */
export function failsOn({ findings }: Analysis, level: Severity | undefined): boolean {
  if (level === undefined) return false;
  return findings.some(({ severity }) => level === 'warning' || severity === 'error');
}
