/** Questions about a member's declarations, and about the stores that set it. */
import type { ChainLink, Site, Trace } from '../trace/format.ts';
import {
  type History,
  isCall,
  isDefinition,
  isStore,
  type Read,
  type SiteEvent,
  type Span,
  type Store,
} from './history.ts';
import { isInside, phaseOf, spansAround } from './spans.ts';

/** A field, parameter property, method, accessor or assignment in the text of a class. */
export interface Declaration {
  index: number;
  site: Site;
  lane: number;
}

/** What sets a member after a read. Without `store`, the construction ended before it ran. */
export interface Later extends Declaration {
  store?: Store;
  /** Without `store`: the span around the read that would have gone on to the assignment. */
  span?: Span;
}

/** What the classes of a chain say about a member, base first. */
export function declarationsIn(
  trace: Trace,
  chain: ChainLink[],
  member: string,
  { isStatic = false, privateOwner }: { isStatic?: boolean; privateOwner?: number | undefined },
): Declaration[] {
  return chain.flatMap((link, lane) => {
    const isForeign = member.startsWith('#') && link.site !== privateOwner;
    if (link.site === undefined || isForeign) return [];
    return (trace.sites[link.site]!.members ?? []).flatMap((index) => {
      const site = trace.sites[index]!;
      return site.name === member && !!site.static === isStatic ? [{ index, site, lane }] : [];
    });
  });
}

export function declarationsOf(
  { trace, chain, construction }: History,
  member: string,
  privateOwner?: number,
): Declaration[] {
  const isStatic = construction.kind === 'static';
  return declarationsIn(trace, chain, member, { isStatic, privateOwner });
}

/** The constructor or function that an assignment stands in. */
export const hostOf = ({ within = -1 }: Site, trace: Trace): Site | undefined =>
  trace.sites[within];

export function storesOf({ members }: History, member: string): Store[] {
  return members.get(member)?.filter(isStore) ?? [];
}

export function isMissingPrivate({ step, site }: Read): boolean {
  if (step.uninstalled) return true;
  return step.state === 'absent' && step.member.startsWith('#') && site.name === step.member;
}

/** A field without an initializer, which gives the member no value. */
export function isBare(store: Store): boolean {
  return isDefinition(store) && store.site.bare === true;
}

/** A declaration or a statement of a constructor, rather than of something that it calls. */
export function isDirect({ span }: Store): boolean {
  return span === undefined || (!isCall(span) && span.site.kind !== 'super');
}

/** The call into code of the class at `lane`, or of its subclasses, through which a base made a store. */
export function overrideBehind(store: Store, lane: number, history: History): Span | undefined {
  const spans = spansAround(store);
  return spans
    .slice(0, spans.indexOf(phaseOf(store, history)!))
    .findLast(({ ref, step }) => ref.construction === history.index && (step.lane ?? -1) >= lane);
}

/** Whether `a` starts before `b` in the same file. */
export function isAbove(a: Site, b: Site): boolean {
  return a.file === b.file && (a.line - b.line || a.column - b.column) < 0;
}

/** Whether `inner` starts within the text of `outer`. */
export function encloses(outer: Site, inner: Site): boolean {
  return (
    isAbove(outer, inner) && (inner.line - outer.endLine || inner.column - outer.endColumn) < 0
  );
}

/** Where a span's own code stands while an event happens: at the event, or at the call or `new` that led to it. */
export function positionIn(
  span: Span | undefined,
  event: SiteEvent,
  trace: Trace,
): Site | undefined {
  if (event.span === span) return event.site;
  const inner = spansAround(event).find((each) => each.span === span);
  const isNested = inner && span && inner.ref.construction !== span.ref.construction;
  const made = isNested ? trace.constructions[inner.ref.construction]!.site : undefined;
  return made === undefined ? inner?.cause?.site : trace.sites[made];
}

/** The read is part of working out what is stored: `this.root = this.build()`. */
export function isInValueOf(
  read: SiteEvent,
  { site, store, span }: { site: Site; store?: Store; span?: Span },
  trace: Trace,
): boolean {
  if (store && isDefinition(store)) return store.span?.site === site && isInside(read, store.span);
  const position = (store ?? span) && positionIn(store ? store.span : span, read, trace);
  return position !== undefined && encloses(site, position);
}
