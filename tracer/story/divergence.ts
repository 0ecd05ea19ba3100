/** Where the stories of two runs part. */
import { mapBoth, type Both } from '../analysis/compare/both.ts';
import type { Comparison, ConstructionPair } from '../analysis/compare/comparison.ts';
import { keyOfRef, signatureOf } from '../analysis/compare/signature.ts';
import type { Trace } from '../trace/format.ts';
import { buildStory } from './build.ts';
import type { Story } from './story.ts';

export interface Divergence {
  pair: ConstructionPair;
  stories: Both<Story>;
  /** The first steps that differ. A side is undefined where its story has already ended. */
  steps: Both<number | undefined>;
}

/** Positions in the source do not count, and values only where the comparison says that they really differ. */
export function findDivergence(
  traces: Both<Trace>,
  { analyses, differing }: Comparison,
  pair: ConstructionPair,
): Divergence | undefined {
  const stories = mapBoth(pair.constructions, (index, side) =>
    buildStory(traces[side], analyses[side], index),
  );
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
    if (a?.signature !== b?.signature || (a?.differs && b?.differs))
      return { pair, stories, steps: [a?.index, b?.index] };
  }
  return undefined;
}

/** Of the first pair whose stories part, preferring one of a class that differs. */
export function firstDivergence(
  traces: Both<Trace>,
  comparison: Comparison,
): Divergence | undefined {
  const { classes, pairs } = comparison;
  const showing = new Set(classes.map(({ pair }) => pair));
  const candidates = [
    ...pairs.filter((pair) => showing.has(pair)),
    ...pairs.filter((pair) => pair.parts && !showing.has(pair)),
  ];
  for (const pair of candidates) {
    const divergence = findDivergence(traces, comparison, pair);
    if (divergence) return divergence;
  }
  return undefined;
}
