import type { Trace } from '../../trace/format.ts';
import type { StepRef } from '../finding.ts';
import type { Story } from '../../story/story.ts';
import { mapBoth, type Both } from './both.ts';
import { signatureOf } from './signature.ts';

export const keyOfRef = ({ construction, step }: StepRef): string => `${construction} ${step}`;

/**
 * The first steps at which two stories do different things. Positions do not count, and values
 * count only at the recorded steps in `differing` (keyed by `keyOfRef`).
 */
export function findDivergence(
  traces: Both<Trace>,
  stories: Both<Story>,
  differing: Both<Set<string>>,
): Both<number | undefined> | undefined {
  const [first, second] = mapBoth(stories, ({ steps }, side) =>
    steps.flatMap(({ origin }, index) => {
      const trace = traces[side];
      const signature =
        origin && signatureOf(trace, trace.constructions[origin.construction]!.steps[origin.step]!);
      return signature
        ? [{ index, signature, differs: differing[side].has(keyOfRef(origin)) }]
        : [];
    }),
  );
  for (let position = 0; position < Math.max(first.length, second.length); position++) {
    const [a, b] = [first[position], second[position]];
    if (a?.signature !== b?.signature || (a?.differs && b?.differs)) return [a?.index, b?.index];
  }
  return undefined;
}
