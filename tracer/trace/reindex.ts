import type { Construction, Step } from './format.ts';

/** For each table of a trace, the new index of an old one. */
export interface Indices {
  site(index: number): number;
  class(index: number): number;
  construction(index: number): number;
  fault(index: number): number;
}

function reindexStep(step: Step, to: Indices): Step {
  const copy = { ...step };
  if ('site' in copy) copy.site = to.site(copy.site);
  if ('object' in copy && copy.object !== undefined) copy.object = to.construction(copy.object);
  if (copy.op === 'construct') copy.construction = to.construction(copy.construction);
  if (copy.op === 'fault') copy.fault = to.fault(copy.fault);
  return copy;
}

export function reindexConstruction(construction: Construction, to: Indices): Construction {
  const copy = {
    ...construction,
    class: to.class(construction.class),
    steps: construction.steps.map((step) => reindexStep(step, to)),
  };
  if (copy.parent !== undefined) copy.parent = to.construction(copy.parent);
  if (copy.site !== undefined) copy.site = to.site(copy.site);
  return copy;
}
