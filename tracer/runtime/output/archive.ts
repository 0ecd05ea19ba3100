/** The constructions that are kept. */
import type { Construction } from '../../trace/format.ts';
import { append, copyOf, assign, forEach, mapList, SafeMap } from '../builtins.ts';
import { type ActiveConstruction, type Shape, state } from '../record/state.ts';
import { transcribe } from './transcribe.ts';

interface Kept {
  record: Construction;
  shape: Shape | undefined;
}

const kept: Kept[] = [];
let stepCount = 0;

export function archivedSteps(): number {
  return stepCount;
}

export function archive(root: ActiveConstruction): void {
  const drafts = transcribe(root, kept.length);
  // Transcribing took more stack than this does, so an overflow cannot leave half a tree.
  for (let at = 0; at < drafts.length; at++) {
    const { construction, record, index } = drafts[at]!;
    const { shape, rare } = construction;
    append(kept, { record, shape });
    stepCount += record.steps.length;
    if (shape) shape.record ??= index;
    if (rare?.failure) rare.failure.record = record;
  }
}

/** Those in progress too. The first record of a shape stands for all that have no record of their own. */
export function constructionsSoFar(): Construction[] {
  const all = copyOf(kept);
  let root = state.current;
  while (root?.parent) root = root.parent;
  forEach(root ? transcribe(root, kept.length) : [], ({ record, construction }) =>
    append(all, {
      record,
      shape: construction.outcome === 'unfinished' ? undefined : construction.shape,
    }),
  );
  const firsts = new SafeMap<Shape, Construction>();
  return mapList(all, ({ record, shape }) => {
    const copy = { ...record };
    const first = shape && firsts.get(shape);
    if (first) first.count--;
    else if (shape) firsts.set(shape, assign(copy, { count: shape.count }));
    return copy;
  });
}
