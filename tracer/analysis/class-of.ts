import type { Trace } from '../trace/format.ts';
import type { Observation } from './finding.ts';

/** The class of the object that a finding is about, during its construction or afterwards. */
export const classOf = (trace: Trace, { lateUse, occurrences }: Observation): number | undefined =>
  trace.lateUses?.[lateUse ?? -1]?.class ??
  trace.constructions[occurrences[0]?.construction ?? -1]?.class;

/** The file that declares a class. Empty if that is not traced. */
export function fileOfClass({ classes, sites, files }: Trace, index: number): string {
  const site = sites[classes[index]!.chain.at(-1)?.site ?? -1];
  return site ? files[site.file]!.path : '';
}
