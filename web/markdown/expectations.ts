import type { Finding } from '../../tracer/analysis/finding.ts';
import { InputError } from '../../tracer/trace/input-error.ts';

export type Found = Pick<Finding, 'kind' | 'field'>;

const nameOf = ({ kind, field }: Found): string => (field ? `${kind}:${field}` : kind);
const matches = (entry: string, found: Found): boolean =>
  entry === found.kind || entry === nameOf(found);

/** Every expected finding must happen, and every finding that happens must be expected. */
export function checkExpectations(expected: string[], findings: Found[]): void {
  const holds =
    expected.every((entry) => findings.some((found) => matches(entry, found))) &&
    findings.every((found) => expected.some((entry) => matches(entry, found)));
  if (holds) return;
  const list = (names: string[]): string => [...new Set(names)].join(', ') || 'no finding';
  throw new InputError(
    `The block expects ${list(expected)}, but gives ${list(findings.map(nameOf))}.`,
  );
}
