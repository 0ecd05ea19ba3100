import type { Trace } from '../../trace/format.ts';
import { locationOf } from '../lookup.ts';
import { Causes, valueOf } from './causes.ts';
import { mapBoth, type Both } from './both.ts';
import type { MemberDifference, MinorDifference } from './comparison.ts';
import type { Access } from './history.ts';
import { groupBy } from './pair-up.ts';
import { whereKeyWasSeen } from './presence.ts';
import { isMissing } from './signature.ts';

export interface MemberComparison {
  reads: MemberDifference[];
  fields: MemberDifference[];
  minor: Omit<MinorDifference, 'label'>[];
}

/** The declaration that only one run has, or else the last declaration, or else the last write. */
function responsibleFor(
  traces: Both<Trace>,
  changes: Both<Access[]>,
): MemberDifference['declaration'] {
  const keys = mapBoth(changes, (list) => new Set(list.map(({ key }) => key)));
  const candidates = ([1, 0] as const).flatMap((side) =>
    changes[side].map((access) => ({ side, access })),
  );
  const declarations = candidates.filter(({ access }) => access.step.op === 'define');
  const chosen =
    declarations.findLast(({ side, access }) => !keys[side ? 0 : 1].has(access.key)) ??
    declarations.at(-1) ??
    candidates.at(-1);
  if (!chosen) return undefined;
  const { member, site } = chosen.access.step;
  return { member, side: chosen.side, at: locationOf(traces[chosen.side], site) };
}

/** Compares what two constructions read from their objects and leave on them. */
export function compareMembers(
  traces: Both<Trace>,
  constructions: Both<number>,
  histories: Both<Access[]>,
  comparesValues: boolean,
): MemberComparison {
  const causes = new Causes(traces, histories, comparesValues);
  const changes = mapBoth(histories, (history) =>
    groupBy(
      history.filter(({ step }) => step.op !== 'read'),
      ({ step }) => step.member,
    ),
  );
  const changesOf = (member: string): Both<Access[]> =>
    mapBoth(changes, (side) => side.get(member) ?? []);
  const declarations = new Map<string, MemberDifference['declaration']>();
  const describe = (
    member: string,
    accesses: Both<Access | undefined>,
    origin: string,
  ): MemberDifference => {
    if (!declarations.has(origin))
      declarations.set(origin, responsibleFor(traces, changesOf(origin)));
    return {
      member,
      values: mapBoth(accesses, (access) => access && (valueOf(access) ?? 'from its getter')),
      steps: mapBoth(accesses, (access) => access?.ref),
      at: mapBoth(accesses, (access, side) => access && locationOf(traces[side], access.step.site)),
      declaration: declarations.get(origin),
    };
  };

  const ownReads = causes.reads.filter(([{ step }]) => step.object === constructions[0]);
  const reads = [...groupBy(ownReads, ([{ key }]) => key).values()].map(([pair]) =>
    describe(pair![0].step.member, pair!, causes.originOf(...pair!) ?? pair![0].step.member),
  );

  const result: MemberComparison = { reads, fields: [], minor: [] };
  const finished = mapBoth(
    constructions,
    (index, side) => traces[side].constructions[index]!.outcome === 'returned',
  );
  for (const member of new Set([...changes[0].keys(), ...changes[1].keys()])) {
    const last = mapBoth(changesOf(member), (list) => list.at(-1));
    const [a, b] = last;
    const values = mapBoth(last, (access) => access && valueOf(access));
    // A construction that broke off has no final values; its outcome is the difference.
    if (finished[0] !== finished[1]) break;
    if (a && b) {
      const origin = causes.originOf(a, b);
      if (origin !== undefined) result.fields.push(describe(member, last, origin));
      else if (comparesValues && values[0] !== values[1])
        result.minor.push({ kind: 'value', member, values });
    } else if (isMissing((a ?? b)!.step)) {
      const seenAt = whereKeyWasSeen(traces[a ? 0 : 1], (a ?? b)!);
      if (seenAt) result.fields.push({ ...describe(member, last, member), seenAt });
      else result.minor.push({ kind: 'presence', member, values });
    } else result.fields.push(describe(member, last, member));
  }
  return result;
}
