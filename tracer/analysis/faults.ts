/** The faults of one kind of site, each with a construction in which it shows. */
import type { Fault, Site, SiteKind } from '../trace/format.ts';
import type { History, Moment, Replay } from './history.ts';

export interface FaultSighting {
  fault: Fault;
  site: Site;
  moment: Moment | undefined;
  history: History | undefined;
  /** The class in whose text it stands. */
  ownerName: string | undefined;
}

export function* sightings(
  { trace, histories, faultMoments }: Replay,
  kind: SiteKind,
): Iterable<FaultSighting> {
  for (const [index, fault] of trace.faults.entries()) {
    const site = trace.sites[fault.site]!;
    if (site.kind !== kind) continue;
    const ownerName = site.owner === undefined ? undefined : trace.sites[site.owner]!.name;
    for (const moment of faultMoments.get(index) ?? [undefined]) {
      yield {
        fault,
        site,
        moment,
        history: moment && histories[moment.ref.construction],
        ownerName,
      };
    }
  }
}
