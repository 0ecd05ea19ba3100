import type { Finding } from '../../tracer/analysis/finding.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import type { Block } from './block.ts';

export interface Found extends Pick<Finding, 'kind' | 'field'> {
  /** An exception came of it. */
  threw: boolean;
}

export function foundIn({ constructions }: Trace, findings: Finding[]): Found[] {
  return findings.map(({ kind, field, fault, lateUse, occurrences }) => ({
    kind,
    field,
    threw:
      (fault ?? lateUse) !== undefined ||
      occurrences.some(({ construction }) => constructions[construction]?.outcome !== 'returned'),
  }));
}

const nameOf = ({ kind, field }: Found): string => (field ? `${kind}:${field}` : kind);
const matches = (entry: string, found: Found): boolean =>
  entry === found.kind || entry === nameOf(found);

/** Every expected finding must happen, and every finding that happens must be expected. */
function checkFindings(expected: string[], findings: Found[]): void {
  const holds =
    expected.every((entry) => findings.some((found) => matches(entry, found))) &&
    findings.every((found) => expected.some((entry) => matches(entry, found)));
  if (holds) return;
  const list = (names: string[]): string => [...new Set(names)].join(', ') || 'no finding';
  throw new InputError(
    `The block expects ${list(expected)}, but gives ${list(findings.map(nameOf))}.`,
  );
}

/** `crash` says how the block failed, if it did. */
export function checkExpectations(
  { expected, throws }: Block,
  findings: Found[],
  crash: string | undefined,
): void {
  if (expected) checkFindings(expected, findings);
  if (throws && crash === undefined)
    throw new InputError('The block is marked throws, but ends well.');
  const isExpected = throws || (expected && findings.some(({ threw }) => threw));
  if (crash !== undefined && !isExpected)
    throw new InputError(`The block failed ${crash}\nIf it is meant to, add the word throws.`);
}
