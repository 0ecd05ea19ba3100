import type { Trace, WriteStep } from '../trace/format.ts';

/** Up to this many values that untraced code stored are all shown. */
const FEW = 8;

interface MemberTraffic {
  /** The members that traced code reads or changes. */
  touched: Set<string>;
  untracedWrites: number;
}

const usages = new WeakMap<Trace, MemberTraffic[]>();

function usagesOf(trace: Trace): MemberTraffic[] {
  const known = usages.get(trace);
  if (known) return known;
  const byObject = trace.constructions.map((): MemberTraffic => ({
    touched: new Set(),
    untracedWrites: 0,
  }));
  for (const { steps } of trace.constructions) {
    for (const step of steps) {
      if (step.op === 'write' && step.untraced) byObject[step.object]!.untracedWrites++;
      else if ('member' in step) byObject[step.object]!.touched.add(step.member);
    }
  }
  usages.set(trace, byObject);
  return byObject;
}

/** Whether an untraced write is one of many, to a member that no traced code touches. */
export function isBackground(trace: Trace, { untraced, object, member }: WriteStep): boolean {
  if (!untraced) return false;
  const { touched, untracedWrites } = usagesOf(trace)[object]!;
  return untracedWrites > FEW && !touched.has(member);
}
