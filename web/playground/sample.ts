import type { FindingKind } from '../../tracer/analysis/finding.ts';
import type { Files } from './program.ts';

/** What a sample's sample.json holds. In the texts, code stands between backticks. */
export interface SampleInfo {
  title: string;
  /** The gallery's heading above it. */
  group: string;
  /** Its position in the gallery. */
  order: number;
  explanation: string;
  /** For a bug: what the twin in fixed/ changes. */
  fix?: string;
  /** All that it is reported for. `at` is `file:line`. */
  findings: { kind: FindingKind; field?: string; at: string }[];
  /** The lines that it prints. */
  prints: string[];
  /** The name of the error that ends it. */
  throws?: string;
  fixedPrints?: string[];
}

export interface Sample extends SampleInfo {
  /** Its folder in samples/. */
  name: string;
  files: Files;
  fixedFiles?: Files;
}

export const groupSamples = (samples: Sample[]): [group: string, members: Sample[]][] =>
  [...new Set(samples.map(({ group }) => group))].map((group) => [
    group,
    samples.filter((sample) => sample.group === group),
  ]);
