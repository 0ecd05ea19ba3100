/** Questions about a member's declarations, and about the stores that set it. */
import type { ChainLink, Site, Trace } from '../trace/format.ts';
import type { DirectUse } from '../trace/format.ts';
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
import { constructorOf, isInside, phaseOf, runsAgainAfter, spansAround } from './spans.ts';

/** A field, parameter property, method, accessor or assignment in the text of a class. */
export interface Declaration {
  index: number;
  site: Site;
  lane: number;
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

/** A field without an initializer, which gives the member no value. */
export function isBare(store: Store): boolean {
  return isDefinition(store) && store.site.bare === true;
}

/** A declaration or a statement of a constructor, rather than of something that it calls. */
export function isDirect({ span }: Store): boolean {
  return span === undefined || (!isCall(span) && span.site.kind !== 'super');
}

/** Follows a write's inputs up through the calls to the arguments that the constructor was given. */
export function dependsOnArguments(store: Store, history: History): boolean {
  const constructor = constructorOf(store, history);
  const given = constructor?.step.given ?? 0;
  if (store.site.kind === 'parameter-property') {
    return (given & (1 << (constructor?.site.parameters?.indexOf(store.step.member) ?? 0))) !== 0;
  }
  let mask = store.site.dependsOn ?? 0;
  for (const span of spansAround(store)) {
    if (!isCall(span))
      return (
        span.site.kind !== 'field' &&
        span.ref.construction === history.index &&
        (mask & given) !== 0
      );
    // A closure's mask already counts the parameters of the function around it.
    const isClosure = span.site.kind === 'function' && span.site.owner !== undefined && !span.cause;
    if (mask !== 0 && !isClosure) mask = span.cause?.site.dependsOn ?? 0;
  }
  return false;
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

const CLEANS_UP =
  /^[_#]?(stop|close|clear|cancel|abort|dispose|destroy|detach|disconnect|release|remove|reset|tearDown|teardown|cleanUp|cleanup|off|un(subscribe|bind|listen|mount|observe|register|watch))(?![a-z])/;
const MARKS_READY =
  /ready|init|constructed|mounted|loaded|started|created|built|set_?up|configured/i;

/** `stop() { this.job?.cancel(); }` is written to be called whether or not there is anything to stop. */
export function isInCleanUp(read: Read, { callee = '' }: DirectUse): boolean {
  const names = spansAround(read).flatMap(({ site }) =>
    site.kind === 'method' ? (site.name ?? []) : [],
  );
  return [callee, ...names].some((name) => CLEANS_UP.test(name));
}

/** Whether a test is there to skip a call that comes too early. `later` is what sets the member. */
export function isGuard(
  read: Read,
  use: DirectUse,
  later: { site: Site; store?: Store },
  history: History,
): boolean {
  const { site, store } = later;
  if (use.usage === 'exists' && read.step.member.startsWith('#')) return true;
  // `if (this.isSealed) throw …` is there for what comes after the assignment.
  if (use.ifUnset === 'passes' && site.kind !== 'field') return true;
  const isFlag = site.flag === true || site.literal === 'true' || store?.step.value === 'true';
  // `if (!this.live) return;`, with `this.live = true` in the same class's constructor.
  const isOwnMark =
    site.kind === 'write' && site.flag && site.owner === read.site.owner && use.ifUnset !== 'skips';
  if (isFlag && (isOwnMark || MARKS_READY.test(read.step.member))) return true;
  // A second call makes up for the first, unless that one brought something of its own.
  const losesNothing = use.ifUnset === 'returns' || !read.span?.site.parameters?.length;
  return store !== undefined && losesNothing && runsAgainAfter(read, store, history);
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
