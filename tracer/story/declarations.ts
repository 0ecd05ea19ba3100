import type { Construction, Trace } from '../trace/format.ts';
import type { Lanes } from './lanes.ts';
import type { Declaration } from './story.ts';

/** Base first. `name?: string` takes no step under assign semantics, so only the source tells of it. */
export function declarationsOf(
  { classes, sites }: Trace,
  construction: Construction,
  lanes: Lanes,
): Declaration[] {
  const { chain } = classes[construction.class]!;
  const isStatic = construction.kind === 'static';
  // A story leaves out most of what an untraced base sets.
  const untraced = new Set(
    construction.steps.flatMap((step) => (step.op === 'write' && step.untraced ? step.member : [])),
  );
  return chain.flatMap(({ site = -1 }, link) =>
    (isStatic && link < chain.length - 1 ? [] : (sites[site]?.members ?? [])).flatMap((index) => {
      const member = sites[index]!;
      const { kind, name } = member;
      const isAccessor = kind === 'getter' || kind === 'setter' || member.accessor === true;
      const declares = isAccessor || kind === 'field' || kind === 'parameter-property';
      if (!declares || name === undefined || Boolean(member.static) !== isStatic) return [];
      const isSupplied =
        member.ambient || member.decorators || untraced.has(name) || construction.unfollowed;
      return { name, lane: lanes.of(link), needsStep: !isAccessor && !isSupplied };
    }),
  );
}
