import type { Coverage } from '../analysis/finding.ts';
import { formatNumber, listOf, plural } from '../story/words.ts';

/** What ran, as in "689 constructions of 41 classes". Empty if nothing did. */
export function describeCoverage(coverage: Coverage): string {
  const { constructions, constructed, statics, threw, predicted } = coverage;
  const objects = `${plural(constructions, 'construction')} of ${plural(constructed, 'class', 'classes')}`;
  return listOf([
    ...(constructions > 0
      ? [threw > 0 ? `${objects} (${formatNumber(threw)} threw)` : objects]
      : []),
    ...(statics > 0 ? [plural(statics, 'static initialization')] : []),
    ...(predicted === undefined
      ? []
      : [`the predicted order of ${plural(predicted, 'class', 'classes')}`]),
  ]);
}

/** How many of the classes that were loaded were checked. Undefined if all were, or if the trace does not say. */
export function describeUnchecked({ loaded, unchecked, unfollowed }: Coverage): string | undefined {
  if (unfollowed) {
    const count = unfollowed.length + unchecked.length;
    return count > 0
      ? `${plural(count, 'class', 'classes')} could not be followed to the end.`
      : undefined;
  }
  if (loaded === undefined || unchecked.length === 0) return undefined;
  const rest = `${formatNumber(unchecked.length)} ${unchecked.length === 1 ? 'was' : 'were'}`;
  return `Checked ${formatNumber(loaded - unchecked.length)} of ${plural(loaded, 'loaded class', 'loaded classes')}; ${rest} never constructed.`;
}
