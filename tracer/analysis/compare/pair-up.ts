import type { Both } from './both.ts';

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

/** Pairs items that have the same key, in order. What one key leaves over, the next one tries. */
export function pairUp<T>(
  [first, second]: Both<T[]>,
  keys: ((item: T) => string)[],
): { pairs: Both<T>[]; unpaired: Both<T[]> } {
  const partners = new Map<T, T>();
  const taken = new Set<T>();
  const unpaired = (): Both<T[]> => [
    first.filter((item) => !partners.has(item)),
    second.filter((item) => !taken.has(item)),
  ];
  for (const keyOf of keys) {
    const [seekers, candidates] = unpaired();
    const groups = groupBy(candidates.reverse(), keyOf);
    for (const item of seekers) {
      const partner = groups.get(keyOf(item))?.pop();
      if (partner === undefined) continue;
      partners.set(item, partner);
      taken.add(partner);
    }
  }
  const pairs = first.flatMap((item): Both<T>[] =>
    partners.has(item) ? [[item, partners.get(item)!]] : [],
  );
  return { pairs, unpaired: unpaired() };
}
