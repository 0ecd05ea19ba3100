import type { Construction, Trace } from '../trace/format.ts';
import type { Analysis } from '../analysis/finding.ts';
import { isLibrary } from './library.ts';

/** The first differing entry decides. */
function outranks(a: number[], b: number[]): boolean {
  const index = a.findIndex((score, position) => score !== b[position]);
  return index >= 0 && a[index]! > b[index]!;
}

/**
 * The construction to show first: the one with the gravest finding, or else the richest one of the
 * user's own classes. `className` keeps to that class or, if it was never made itself, to its
 * subclasses.
 */
export function pickConstruction(
  trace: Trace,
  analysis: Analysis,
  className?: string,
): number | undefined {
  const gravity = new Map<number, number>();
  analysis.findings.forEach(({ occurrences }, finding) => {
    occurrences.forEach(({ construction }, position) => {
      // A finding's texts describe its first occurrence.
      const weight = 2 * (analysis.findings.length - finding) - (position === 0 ? 0 : 1);
      if (weight > (gravity.get(construction) ?? 0)) gravity.set(construction, weight);
    });
  });

  const rank = (construction: Construction, index: number): number[] | undefined => {
    const { name, chain } = trace.classes[construction.class]!;
    const exact = className === undefined || name === className;
    if (!exact && !chain.some((link) => link.name === className)) return undefined;
    const site = chain.findLast((link) => link.site !== undefined)?.site;
    const file = site === undefined ? undefined : trace.files[trace.sites[site]!.file];
    return [
      Number(exact),
      gravity.get(index) ?? 0,
      Number(file !== undefined && !isLibrary({ file: file.path })),
      Number(construction.outcome !== 'returned'),
      Number(construction.kind === 'instance'),
      Number(construction.parent === undefined),
      chain.length,
      construction.steps.length,
    ];
  };

  let best: { index: number; scores: number[] } | undefined;
  trace.constructions.forEach((construction, index) => {
    const scores = rank(construction, index);
    if (scores && (!best || outranks(scores, best.scores))) best = { index, scores };
  });
  return best?.index;
}
