/** The faults of one kind of site, each with a construction in which it shows. */
import type { Fault, Site, SiteKind } from '../trace/format.ts';
import type { History, StepEvent, Replay } from './history.ts';

export interface FaultSighting {
  fault: Fault;
  site: Site;
  event: StepEvent | undefined;
  history: History | undefined;
  /** The class in whose text it stands. */
  ownerName: string | undefined;
}

/** It is about a variable's first value, and not about its declaration. */
export const isFilledLater = ({ variable, name }: Fault): boolean =>
  variable !== undefined || name !== undefined;

export function* sightings(
  { trace, histories, faultEvents }: Replay,
  kind: SiteKind,
): Iterable<FaultSighting> {
  for (const [index, fault] of trace.faults.entries()) {
    const site = trace.sites[fault.site]!;
    if (site.kind !== kind) continue;
    const ownerName = site.owner === undefined ? undefined : trace.sites[site.owner]!.name;
    for (const event of faultEvents.get(index) ?? [undefined]) {
      yield {
        fault,
        site,
        event,
        history: event && histories[event.ref.construction],
        ownerName,
      };
    }
  }
}
