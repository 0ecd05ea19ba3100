import type { Construction, Step, Trace } from './format.ts';
import { reindexConstruction, reindexLateUse } from './reindex.ts';

/** For each construction, whether it matters to those around it, or holds a selected one. */
function findInvolved(constructions: Construction[], selected: boolean[]): boolean[] {
  const outermostTouched = constructions.map((_, index) => index);
  const holdsSelected = [...selected];
  for (let index = constructions.length - 1; index >= 0; index--) {
    const { parent, steps } = constructions[index]!;
    for (const step of steps) {
      const object = step.op === 'construct' ? outermostTouched[step.construction] : objectOf(step);
      outermostTouched[index] = Math.min(outermostTouched[index]!, object ?? index);
    }
    if (parent !== undefined && holdsSelected[index]) holdsSelected[parent] = true;
  }
  return constructions.map(
    ({ outcome }, index) =>
      holdsSelected[index]! || outermostTouched[index]! < index || outcome !== 'returned',
  );
}

const objectOf = (step: Step): number | undefined => ('object' in step ? step.object : undefined);

function findKept(constructions: Construction[], selected: boolean[]): Set<number> {
  const involved = findInvolved(constructions, selected);
  const kept = new Set<number>();
  constructions.forEach(({ parent }, index) => {
    const insideKept = parent !== undefined && kept.has(parent);
    if (selected[index] || (insideKept && involved[index])) kept.add(index);
  });
  return kept;
}

/** Drops what points at a construction that is not kept. */
function detach(construction: Construction, kept: Set<number>): Construction {
  const parts = construction.steps.map((step): Step[] => {
    const target = step.op === 'construct' ? step.construction : objectOf(step);
    if (target === undefined || kept.has(target)) return [step];
    if (step.op !== 'enter') return [];
    const enter = { ...step };
    delete enter.object;
    return [enter];
  });
  const copy = { ...construction, steps: parts.flat() };
  if (copy.assumed) {
    const assumed = new Set(copy.assumed);
    copy.assumed = parts
      .flatMap((part, index) => part.map(() => assumed.has(index)))
      .flatMap((isAssumed, index) => (isAssumed ? index : []));
  }
  if (copy.parent !== undefined && !kept.has(copy.parent)) delete copy.parent;
  return copy;
}

const ascending = (indices: Iterable<number>): number[] =>
  [...new Set(indices)].sort((a, b) => a - b);

function renumber(indices: number[]): (index: number) => number {
  const positions = new Map(indices.map((index, position) => [index, position]));
  return (index) => positions.get(index)!;
}

/**
 * Keeps the constructions of the named classes and of their subclasses. One of another class stays
 * only inside them, and only if it takes part: it touches their object, holds one of them or does
 * not return. With no names, all stay.
 */
export function selectClasses(trace: Trace, names: readonly string[]): Trace {
  if (names.length === 0) return trace;
  const matched = new Set<string>();
  const matches = (candidates: (string | undefined)[]): boolean => {
    const found = names.filter((name) => candidates.includes(name));
    for (const name of found) matched.add(name);
    return found.length > 0;
  };

  const wanted = trace.classes.map(({ name, chain }) =>
    matches([name, ...chain.map((link) => link.name)]),
  );
  const selected = trace.constructions.map((construction) => wanted[construction.class]!);
  const kept = findKept(trace.constructions, selected);
  const constructions = [...kept].map((index) => detach(trace.constructions[index]!, kept));
  const lateUses = trace.lateUses
    ?.filter((use) => wanted[use.class])
    .map(({ construction, ...use }) =>
      construction !== undefined && kept.has(construction) ? { ...use, construction } : use,
    );
  const classes = ascending([...constructions, ...(lateUses ?? [])].map((each) => each.class));
  const faults = ascending([
    ...constructions.flatMap(({ steps }) =>
      steps.flatMap((step) => (step.op === 'fault' ? step.fault : [])),
    ),
    ...trace.faults.flatMap((fault, index) => {
      const { name, owner } = trace.sites[fault.site]!;
      return matches([name, owner === undefined ? name : trace.sites[owner]!.name]) ? index : [];
    }),
  ]);
  const indices = {
    site: (index: number) => index,
    class: renumber(classes),
    construction: renumber([...kept]),
    fault: renumber(faults),
  };

  const notes = names
    .filter((name) => !matched.has(name))
    .map((name) => `--class ${name} matches no class that this run constructed.`);
  return {
    ...trace,
    run:
      notes.length > 0
        ? { ...trace.run, notes: [...(trace.run.notes ?? []), ...notes] }
        : trace.run,
    classes: classes.map((index) => trace.classes[index]!),
    constructions: constructions.map((construction) => reindexConstruction(construction, indices)),
    faults: faults.map((index) => trace.faults[index]!),
    ...(lateUses && { lateUses: lateUses.map((use) => reindexLateUse(use, indices)) }),
    ...(trace.loaded && { loaded: trace.loaded.filter(({ name }) => names.includes(name)) }),
  };
}
