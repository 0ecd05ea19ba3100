import type { Construction, Trace } from '../../trace/format.ts';
import { fileOfClass } from '../class-of.ts';
import type { LabelOf } from './labels.ts';
import { mapBoth, SIDES, type Both } from './both.ts';
import { groupBy, pairUp } from './pair-up.ts';
import { codeAt, signatureOf } from './signature.ts';

export interface Member {
  index: number;
  /** Who made it: the test, the construction around it and the code of the `new`. */
  origin: string;
  /** What it did, without positions and values. */
  shape: string;
}

/** One run's instance constructions, or static initializations, of one class. */
export interface Family {
  className: string;
  kind: Construction['kind'];
  label: string;
  bases: string;
  members: Member[];
}

function familiesOf(trace: Trace, labelOf: LabelOf): Family[] {
  const nameOf = (index: number | undefined): string | undefined =>
    index === undefined ? undefined : trace.classes[trace.constructions[index]!.class]!.name;
  const groups = groupBy(trace.constructions.entries(), ([, made]) => `${made.kind} ${made.class}`);
  return [...groups.values()].map((entries) => {
    const { kind, class: classIndex } = entries[0]![1];
    const { name, chain } = trace.classes[classIndex]!;
    return {
      className: name,
      kind,
      label: labelOf(name, fileOfClass(trace, classIndex)),
      bases: chain.map((link) => link.name).join(' '),
      members: entries.map(([index, { test, parent, site, steps }]) => ({
        index,
        origin: JSON.stringify([
          test,
          nameOf(parent),
          site === undefined ? '' : codeAt(trace, site),
        ]),
        shape: steps.flatMap((step) => signatureOf(trace, step) ?? []).join('\n'),
      })),
    };
  });
}

/** Finds each class's counterpart. Bases tell apart the classes that one mixin makes. */
export function matchFamilies(
  traces: Both<Trace>,
  labelOf: LabelOf,
): { pairs: Both<Family>[]; unpaired: Both<Family[]> } {
  const name = ({ kind, label }: Family): string => `${kind} ${label}`;
  const families = mapBoth(traces, (trace) => familiesOf(trace, labelOf));
  return pairUp(families, [(family) => `${name(family)} ${family.bases}`, name]);
}

export interface Match {
  members: Both<Member>;
  /** Whether the same code made both, so that they can be expected to hold the same values. */
  twins: boolean;
}

export function matchMembers(families: Both<Family>): Match[] {
  const members = mapBoth(families, (family) => family.members);
  const { pairs, unpaired } = pairUp(members, [
    ({ origin, shape }) => `${origin}${shape}`,
    ({ origin }) => origin,
    ({ shape }) => shape,
    () => '',
  ]);
  const lone = members[0].length === 1 && members[1].length === 1;
  const matches = pairs.map(([a, b]): Match => ({
    members: [a, b],
    twins: lone || a.origin === b.origin,
  }));
  // Constructions that one run folded into one record can be several in the other.
  for (const side of SIDES) {
    const others = members[side ? 0 : 1];
    const byOrigin = groupBy(others, ({ origin }) => origin);
    const shapes = new Set(others.map(({ shape }) => shape));
    for (const member of unpaired[side].filter(({ shape }) => !shapes.has(shape))) {
      const other = byOrigin.get(member.origin)?.[0] ?? others[0]!;
      matches.push({ members: side ? [other, member] : [member, other], twins: false });
    }
  }
  return matches;
}
