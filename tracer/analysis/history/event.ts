/** An event of a history, with its place and its calls worked out. */
import type { Caller, HistoryEvent, Trace } from '../../trace/format.ts';
import type { Call, Location } from '../finding.ts';
import { isOutOfReach, locationOf } from '../lookup.ts';
import { callerChain, code, functionLabel } from '../wording.ts';

export interface PlacedEvent extends HistoryEvent {
  /** Left out for a change by code that is not traced. */
  at?: Location | undefined;
  chain: Call[];
  /** It stands in the project's code, or that called it. */
  isOwn: boolean;
}

/** Functions that only followed a name have no frames, and those that ended the process never left theirs. */
function withInnermost(trace: Trace, { site, calls }: HistoryEvent): Caller[] {
  const within = trace.sites[site ?? -1]?.within;
  const last = calls.at(-1)?.site;
  const { file, line } = trace.sites[last ?? -1] ?? {};
  // A field's own span is no call.
  const isField =
    last !== undefined &&
    trace.sites[last]!.kind === 'field' &&
    trace.sites[site ?? -1]?.kind === 'field';
  if (isField && trace.sites[site!]!.line === line) return calls.slice(0, -1);
  if (within === undefined) return calls;
  const inner = trace.sites[within]!;
  const isListed =
    inner.file === file &&
    (inner.line === line || (inner.name === trace.sites[last!]!.name && inner.name !== undefined));
  return isListed ? calls : [...calls, { site: within }];
}

export function placeEvent(trace: Trace, event: HistoryEvent): PlacedEvent {
  const { site } = event;
  const calls = withInnermost(trace, event);
  return {
    ...event,
    calls,
    at: site === undefined ? undefined : locationOf(trace, site),
    chain: callerChain(trace, calls),
    isOwn: [site, ...calls.map((call) => call.site)].some((each) => !isOutOfReach(trace, each)),
  };
}

export const placeWords = (at: Location | undefined): string =>
  at ? ` (${at.file}:${at.line})` : '';

/** Names a function in a sentence. */
export function functionWords(trace: Trace, index: number): string {
  const site = trace.sites[index]!;
  const owner = trace.sites[site.owner ?? -1]?.name;
  const name = code([owner, site.name].filter(Boolean).join('.'));
  if (site.kind === 'constructor')
    return `${code(owner ?? site.name ?? 'the class')}'s constructor`;
  if (site.kind === 'field') return `the initializer of ${name}`;
  if (site.kind === 'static-block') return `a static block of ${name}`;
  if (site.kind === 'getter' || site.kind === 'setter') return `the ${site.kind} ${name}`;
  return site.name ? code(functionLabel(trace, site)) : 'a callback';
}

/** Names the code at a site: its function, or else its declaration or its file's top level. */
export function siteWords(
  trace: Trace,
  index: number,
  within = trace.sites[index]!.within,
): string {
  const site = trace.sites[index]!;
  if (site.kind === 'field') {
    const owner = trace.sites[site.owner ?? -1]?.name;
    return owner ? `its declaration in ${code(owner)}` : 'its declaration';
  }
  return within === undefined ? 'the top level' : functionWords(trace, within);
}

/** Names the code behind an event. With `withCaller`, also the project's code outside its class that led there. */
export function actorOf(trace: Trace, { site, calls }: PlacedEvent, withCaller = false): string {
  if (site === undefined) return 'code that is not traced';
  const inner = calls.at(-1)?.site;
  const actor = siteWords(trace, site, inner);
  const ownerOf = (index: number): string | undefined =>
    trace.sites[trace.sites[index]!.owner ?? -1]?.name;
  const callers = calls
    .slice(0, -1)
    .filter(
      (call) =>
        !isOutOfReach(trace, call.site) && (trace.sites[call.site]!.name ?? ownerOf(call.site)),
    );
  const caller = callers.findLast((call) => ownerOf(call.site) !== ownerOf(inner!)) ?? callers[0];
  // An initializer's caller is only a constructor.
  const isField = [site, inner].some((index) => trace.sites[index ?? -1]?.kind === 'field');
  if (!withCaller || !caller || isField) return actor;
  return `${actor}, called from ${functionWords(trace, caller.site)},`;
}
