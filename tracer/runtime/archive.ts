/** The constructions that are kept, and the trace that they make. */
import { type Cap, type Construction, type Trace, TRACE_VERSION } from '../trace/format.ts';
import { append, assign, forEach, mapList, SafeMap } from './builtins.ts';
import { faults } from './faults.ts';
import { dropped, type Shape } from './folding.ts';
import { MAX_DEPTH, MAX_STEPS_IN_TRACE, MAX_STEPS_PER_ROOT } from './limits.ts';
import { settings } from './privacy.ts';
import { type Build, state } from './state.ts';
import { classes, files, siteIndex, sites } from './tables.ts';
import { type Draft, transcribe } from './transcribe.ts';

interface Kept {
  record: Construction;
  shape: Shape | undefined;
}

const kept: Kept[] = [];
let stepCount = 0;

export function archivedSteps(): number {
  return stepCount;
}

export function archive(root: Build): void {
  const drafts = transcribe(root, kept.length);
  // Transcribing took more stack than this does, so an overflow cannot leave half a tree.
  for (let index = 0; index < drafts.length; index++) {
    const { build, record } = drafts[index]!;
    append(kept, { record, shape: build.shape });
    stepCount += record.steps.length;
    if (build.rare) build.rare.record = record;
  }
}

function unfinished(): Draft[] {
  let root = state.build;
  while (root?.parent) root = root.parent;
  return root ? transcribe(root, kept.length) : [];
}

/** The first record of a shape stands for every construction of it that has no record of its own. */
function withCounts(all: Kept[]): Construction[] {
  const firsts = new SafeMap<Shape, Construction>();
  return mapList(all, ({ record, shape }) => {
    const copy = { ...record };
    const first = shape && firsts.get(shape);
    if (first) first.count--;
    else if (shape) firsts.set(shape, assign(copy, { count: shape.count }));
    return copy;
  });
}

function caps(): Cap[] {
  const all: Cap[] = [
    { kind: 'depth', limit: MAX_DEPTH, dropped: dropped.depth },
    { kind: 'steps', limit: MAX_STEPS_PER_ROOT, dropped: dropped.steps },
    { kind: 'trace', limit: MAX_STEPS_IN_TRACE, dropped: dropped.trace },
  ];
  const reached: Cap[] = [];
  forEach(all, (cap) => cap.dropped > 0 && append(reached, cap));
  return reached;
}

const copyOf = <Item>(list: Item[]): Item[] => mapList(list, (item) => item);

export function snapshot(): Trace {
  const all = copyOf(kept);
  forEach(unfinished(), ({ record, build }) => append(all, { record, shape: build.shape }));
  const faultRecords = mapList(faults, ({ site, ...fault }) => ({
    site: siteIndex(site, site.kind === 'this' ? 'this' : 'class-use'),
    ...fault,
  }));
  return {
    version: TRACE_VERSION,
    run: { title: '', values: settings.values },
    files: copyOf(files),
    sites: copyOf(sites),
    classes: copyOf(classes),
    constructions: withCounts(all),
    faults: faultRecords,
    imports: [],
    caps: caps(),
  };
}
