import { foldLabel } from '../../../tracer/story/folds.ts';
import type { Story } from '../../../tracer/story/story.ts';
import { proseWidth } from '../text.ts';
import { NOTE_SIZE } from './metrics.ts';

/** How many characters a fold's label may have, round by round. */
const FOLD_LENGTHS = [24, 40, 64];

/** Each span's label. Folds give their size, and name their deeds while `spare` pixels last, the largest first. */
export function labelsOf({ spans }: Story, spare: number): string[] {
  const labels = spans.map((span) => (span.kind === 'fold' ? foldLabel(span, 0) : span.label));
  const sizeOf = (index: number): number => spans[index]!.end - spans[index]!.start;
  const folds = [...spans.keys()].filter((index) => spans[index]!.kind === 'fold');
  folds.sort((a, b) => sizeOf(b) - sizeOf(a));
  let left = spare;
  for (const length of FOLD_LENGTHS) {
    for (const index of folds) {
      const longer = foldLabel(spans[index]!, length);
      const cost = proseWidth(longer, NOTE_SIZE) - proseWidth(labels[index]!, NOTE_SIZE);
      if (cost > left) continue;
      labels[index] = longer;
      left -= cost;
    }
  }
  return labels;
}
