/** The one set of rules for when a run proves edits. `initrace fix` and the playground both use it. */
import type { Finding } from '../../analysis/finding.ts';
import { whyNoEvidence } from './evidence.ts';
import { harmOf } from './harm.ts';
import type { Trial } from './trial.ts';

/** A finding of the earlier run whose edits were tried. */
export interface Attempt {
  finding: Finding;
  unsafe?: string | undefined;
}

/** A clause, or nothing if the trial proves every attempt. */
export function whyNotProved(trial: Trial, attempts: Attempt[]): string | undefined {
  const leaving = attempts.flatMap(({ finding, unsafe }) => (unsafe && finding.field) || []);
  const harm = harmOf(trial, new Set(leaving));
  if (harm) return `with the edit, ${harm}`;
  return attempts.map(({ finding }) => whyNoEvidence(trial, finding)).find(Boolean);
}
