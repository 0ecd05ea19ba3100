import type { Site, Trace } from '../trace/format.ts';

/** The sites that a trace shows to have run. Its table also lists members that only might have. */
export function sitesThatRan({ sites, constructions, faults, lateUses = [] }: Trace): Site[] {
  const ran = new Set<number>();
  for (const { steps } of constructions)
    for (const step of steps) if ('site' in step) ran.add(step.site);
  for (const use of [...faults, ...lateUses])
    for (const { site } of [use, ...(use.calls ?? [])]) ran.add(site);
  return [...ran].map((index) => sites[index]!);
}
