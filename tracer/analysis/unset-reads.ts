/** Finds the reads of a member that had no value yet, and pairs each with what sets the member later. */
import type { Site } from '../trace/format.ts';
import { type Outcome, outcomeOf } from './evidence/fate.ts';
import {
  type History,
  isCall,
  isDefinition,
  isRead,
  isStore,
  type MemberEvent,
  type Read,
  type Span,
  type Store,
} from './history.ts';
import {
  type Declaration,
  declarationsOf,
  encloses,
  hostOf,
  isAbove,
  isBare,
  isMissingPrivate,
  type Later,
  positionIn,
} from './members.ts';
import { runningLane, spansAround } from './spans.ts';

export interface UnsetRead extends Outcome {
  history: History;
  read: Read;
  later: Later | undefined;
  declarations: Declaration[];
  /** The declaration as a field that counts: that of the most derived class. */
  field: Site | undefined;
  /** The code had set it to `undefined` or `null` on purpose. */
  wasEmptied: boolean;
}

/** What a getter or a Proxy gave does not show whether the member was set. */
export function isOpaque({ step }: Read): boolean {
  return step.state === 'accessor' || step.proxied === true;
}

/** The write that `x += 1` itself makes. */
function isOwnUpdate({ site }: Read, store: Store): boolean {
  return site.usage === 'update' && !isAbove(site, store.site) && !isAbove(store.site, site);
}

function isUnset(read: Read): boolean {
  const { state, null: isNull } = read.step;
  if (read.site.usage === 'exists') return state === 'absent';
  if (state !== 'accessor') return state === 'absent' || state === 'undefined' || isNull === true;
  const getter = read.span?.children.find(({ cause }) => cause === read);
  return getter?.exit?.value === undefined;
}

/** A library put an accessor in the member's place, which gives it no value. */
const installsAccessor = ({ step }: Store): boolean =>
  step.op === 'write' && !!step.untraced && !!step.accessor;

function laterStore(read: Read, stores: Store[]): Store | undefined {
  const needsOnlyToExist = isMissingPrivate(read) || read.site.usage === 'exists';
  const gives = (store: Store): boolean =>
    needsOnlyToExist ||
    !(store.step.undefined || installsAccessor(store) || (read.step.null && store.step.null));
  return stores.find(
    (store) => store.order > read.order && !isOwnUpdate(read, store) && gives(store),
  );
}

/** The assignment, if it was still to come. `finished` has the lanes whose constructor returned. */
function stillToCome(
  write: Declaration,
  read: Read,
  finished: Set<number | undefined>,
  history: History,
): Later | undefined {
  const { trace, calls } = history;
  const { site, lane } = write;
  const host = hostOf(site, trace);
  const isInConstructor = !host || host.kind === 'constructor' || !!host.es5;
  const spans = spansAround(read);
  const depth = spans.findIndex((span) =>
    host && host.kind !== 'constructor'
      ? span.site === host
      : span.site.kind === 'body' &&
        span.step.lane === lane &&
        span.ref.construction === history.index,
  );
  // It would have run in that span's part of the construction, whichever class's text has it.
  const through = (span: Span): Later => ({
    ...write,
    span,
    lane: runningLane({ span }, history),
  });
  if (depth >= 0) {
    const position = positionIn(spans[depth], read, trace);
    return !position || isAbove(position, site) || encloses(site, position)
      ? through(spans[depth]!)
      : undefined;
  }
  if (isInConstructor)
    return finished.has(lane) || site.line === read.site.line ? undefined : write;
  if (calls.some((call) => call.site === host)) return undefined;
  // A method sets it, and a constructor or a running function was about to call that.
  const caller = spans.find((span) => span.site.calls?.includes(host.name ?? ''));
  return caller && through(caller);
}

/** What would have set the member, had the construction gone on. */
function unreachedStore(
  read: Read,
  declarations: Declaration[],
  history: History,
): Later | undefined {
  if (history.construction.outcome === 'returned') return undefined;
  const finished = new Set(
    history.constructors.filter(({ exit }) => exit && !exit.threw).map(({ step }) => step.lane),
  );
  const ran = new Set(history.members.get(read.step.member)?.map(({ site }) => site));
  const needsOnlyToExist = isMissingPrivate(read) || read.site.usage === 'exists';
  const wouldDefine = ({ site, lane }: Declaration): boolean =>
    !finished.has(lane) &&
    !site.ambient &&
    (read.step.state !== 'accessor' || !!site.accessor) &&
    (site.kind === 'parameter-property' ||
      (site.kind === 'field' && (needsOnlyToExist || !site.bare || !!site.accessor)));
  for (const declaration of declarations) {
    const { site } = declaration;
    const givesNothing =
      site.literal === 'undefined' || (read.step.null && site.literal === 'null');
    if (ran.has(site) || givesNothing) continue;
    if (wouldDefine(declaration)) return declaration;
    const later =
      site.kind === 'write' && !isOpaque(read) && stillToCome(declaration, read, finished, history);
    if (later) return later;
  }
  return undefined;
}

/** A private method has no store: it comes with the fields of its class. */
function privateMethod(read: Read, { trace, chain }: History): Later | undefined {
  const { owner } = read.site;
  const lane = chain.findIndex(({ site }) => site !== undefined && site === owner);
  return isMissingPrivate(read) && lane >= 0
    ? { index: owner!, site: trace.sites[owner!]!, lane }
    : undefined;
}

function unsetReadsOf(events: MemberEvent[], history: History): UnsetRead[] {
  const hasValue = (store: Store): boolean => !store.step.undefined && !store.step.null;
  // Once it has held a value, a member that reads as undefined was cleared or wiped, not read early.
  const end = events.findIndex(
    (event) =>
      isStore(event) &&
      (hasValue(event) || (isDefinition(event) && event.step.replaced !== undefined)),
  );
  const reads = (end < 0 ? events : events.slice(0, end)).filter(isRead).filter(isUnset);
  const stores = reads.length > 0 ? events.filter(isStore) : [];
  return reads.map((read): UnsetRead => {
    const declarations = declarationsOf(history, read.step.member, read.site.owner);
    const store = laterStore(read, stores);
    const found = store
      ? { index: store.step.site, site: store.site, lane: runningLane(store, history), store }
      : (unreachedStore(read, declarations, history) ?? privateMethod(read, history));
    const later = read.site.super ? undefined : found;
    return {
      history,
      read,
      ...outcomeOf(read, later, history),
      later,
      declarations,
      field: declarations.findLast(({ site }) => site.kind === 'field')?.site,
      wasEmptied:
        !!read.step.null ||
        stores.some((earlier) => earlier.order < read.order && !isBare(earlier)),
    };
  });
}

/** `super.x` looks at prototypes, so it misses a field however early that was set. */
function superReadsOf(events: MemberEvent[], history: History): UnsetRead[] {
  return events.flatMap((event) =>
    isRead(event) && event.site.super ? unsetReadsOf([event], history) : [],
  );
}

const known = new WeakMap<History, UnsetRead[]>();

export function unsetReads(history: History): UnsetRead[] {
  let reads = known.get(history);
  if (reads) return reads;
  const withReads = [...history.members.values()].filter((events) => events.some(isRead));
  reads = withReads.flatMap((events) => [
    ...unsetReadsOf(
      events.filter(({ site }) => !site.super),
      history,
    ),
    ...superReadsOf(events, history),
  ]);
  // A decorated field's getter reads a backing member. That is the same mistake as the read of the field.
  const early = new Set<unknown>(
    reads.flatMap(({ read, later }) => (later?.store && isDefinition(later.store) ? read : [])),
  );
  const isBacking = ({ span }: Read): boolean =>
    !!span && isCall(span) && span.site.kind !== 'method' && early.has(span.cause);
  reads = reads.filter(({ read }) => !isBacking(read));
  known.set(history, reads);
  return reads;
}
