import type { Trace } from '../../trace/format.ts';
import type { Location } from '../finding.ts';
import { locationOf } from '../lookup.ts';
import type { Access } from './history.ts';

/**
 * Where code saw that an object has a key for a field without a value: a read of the whole object
 * or an `in`, during its construction or afterwards.
 */
export function whereKeyWasSeen(
  trace: Trace,
  { step: defined, ref }: Access,
): Location | undefined {
  const { steps, class: classIndex } = trace.constructions[ref.construction]!;
  const during = steps.slice(ref.step).find((step) => {
    if (step.op !== 'scan' && step.op !== 'read') return false;
    const { usage, name } = trace.sites[step.site]!;
    // JSON leaves out what is undefined either way.
    const sees =
      step.op === 'scan'
        ? name !== 'stringify'
        : step.member === defined.member && usage === 'exists';
    return sees && step.object === defined.object;
  });
  const afterwards = trace.lateUses?.find(({ site, member, class: of }) => {
    const { kind, name } = trace.sites[site]!;
    return (
      of === classIndex && member === defined.member && kind === 'scan' && name !== 'stringify'
    );
  });
  const site = during && 'site' in during ? during.site : afterwards?.site;
  return site === undefined ? undefined : locationOf(trace, site);
}
