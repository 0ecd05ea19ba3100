import type { Caller, Construction, Fault, Followed, LateUse, LateWrite, Step } from './format.ts';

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

const reindexCalls = (calls: Caller[], site: Indices['site']): Caller[] =>
  calls.map((call) => ({ ...call, site: site(call.site) }));

function reindexWrite(write: LateWrite, site: Indices['site']): LateWrite {
  const copy = { ...write, calls: reindexCalls(write.calls, site) };
  if (copy.site !== undefined) copy.site = site(copy.site);
  return copy;
}

/** `loadOrders` is how many come before those of the fault's own trace. */
export function reindexFault(fault: Fault, site: Indices['site'], loadOrders: number): Fault {
  const copy = { ...fault, site: site(fault.site) };
  if (copy.calls) copy.calls = reindexCalls(copy.calls, site);
  if (copy.variable !== undefined) copy.variable = site(copy.variable);
  if (copy.assignments) copy.assignments = copy.assignments.map(site);
  if (copy.write) copy.write = reindexWrite(copy.write, site);
  if (copy.loadOrder !== undefined) copy.loadOrder += loadOrders;
  return copy;
}

export function reindexLateUse(use: LateUse, to: Indices): LateUse {
  const copy = {
    ...use,
    site: to.site(use.site),
    class: to.class(use.class),
    declarations: use.declarations.map(to.site),
    calls: reindexCalls(use.calls, to.site),
  };
  if (copy.construction !== undefined) copy.construction = to.construction(copy.construction);
  if (copy.usedAt !== undefined) copy.usedAt = to.site(copy.usedAt);
  if (copy.uncalled) copy.uncalled = copy.uncalled.map(to.site);
  if (copy.lacks) copy.lacks = copy.lacks.map(to.site);
  if (copy.write) copy.write = reindexWrite(copy.write, to.site);
  return copy;
}

export function reindexFollowed(followed: Followed, site: Indices['site']): Followed {
  const histories = followed.histories.map((history) => ({
    ...history,
    events: history.events.map((event) => ({
      ...event,
      ...(event.site !== undefined && { site: site(event.site) }),
      calls: reindexCalls(event.calls, site),
    })),
  }));
  return { ...followed, histories, unreached: followed.unreached.map(site) };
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
