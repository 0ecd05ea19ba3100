/** Sorts the reads of a member that was not set into those that are harmless and those that are not. */
import type { Usage } from '../trace/format.ts';
import {
  type History,
  isDefinition,
  isRead,
  isStore,
  type MemberEvent,
  type Read,
  type Store,
} from './history.ts';
import { type Declaration, declarationsOf, isCall, isInside, runningLane } from './spans.ts';

export type Verdict =
  | { is: 'early'; read: Read; store: Store }
  /** An exception came first. A private method has no declaration, only its class. */
  | { is: 'early'; read: Read; store?: undefined; declaration: Declaration }
  | { is: 'never-set'; read: Read; declaration: Declaration };

const PROBES: (Usage | undefined)[] = ['condition', 'test', 'optional'];
const verdictsByHistory = new WeakMap<History, Verdict[]>();

const isProbe = ({ site }: Read): boolean => PROBES.includes(site.usage);
const isBare = (store: Store): boolean => isDefinition(store) && store.site.bare === true;
export const isMissingPrivate = ({ step, site }: Read): boolean =>
  step.state === 'absent' && step.member.startsWith('#') && site.name === step.member;

/** The write that `x += 1` itself makes. */
function isOwnUpdate({ site }: Read, store: Store): boolean {
  return (
    site.usage === 'update' &&
    store.site.file === site.file &&
    store.site.line === site.line &&
    store.site.column === site.column
  );
}

/** A statement of a constructor or a static block, rather than of something that it calls. */
function isDirect({ frame }: Store): boolean {
  return frame !== undefined && !isCall(frame) && frame.site.kind !== 'super';
}

/** A probe expects that the member may be missing, so it is wrong only if it then misses a real value. */
function probeIsMisled(read: Read, store: Store, history: History): boolean {
  const { step } = store;
  if (
    isInside(store, read.frame) ||
    (isDefinition(store) && store.frame?.site === store.site && isInside(read, store.frame))
  )
    return false;
  if (read.site.usage === 'condition' ? step.falsy : step.value === 'null') return false;
  if (isDefinition(store)) return true;
  if (!isDirect(store)) return false;
  const declared = declarationsOf(history, step.member, read.site.owner).findLast(
    ({ site }) => site.kind === 'field',
  );
  // `if (!this.ready) return;` with `this.ready = true` at the end of the same class's constructor.
  const isGuard = store.site.flag && store.site.owner === read.site.owner;
  if (isGuard || declared?.site.optional) return false;
  return declared?.site.typed === true || runningLane(store, history) > runningLane(read, history);
}

/** A getter that only passes on a member leaves what is done with it to its caller. */
function asItsCallerSees(read: Read): Read {
  const { frame, site } = read;
  const isGetter =
    frame && (frame.site.kind === 'getter' || /^get([A-Z_]|$)/.test(frame.site.name ?? ''));
  if (!isGetter || site.usage !== undefined || frame.exit?.value !== undefined || frame.exit?.threw)
    return read;
  const usage = frame.site.kind === 'getter' ? frame.cause?.site.usage : undefined;
  return {
    ...read,
    frame: frame.frame,
    site: usage && PROBES.includes(usage) ? { ...site, usage } : site,
  };
}

function laterStore(read: Read, stores: Store[], history: History): Store | 'harmless' | undefined {
  const real = stores.filter((store) => !store.step.undefined && !isOwnUpdate(read, store));
  const [first] = real;
  if (!first) return undefined;
  // The value behind a getter or a Proxy is unknown; only a declaration proves that it came too late.
  const opaque = read.step.state === 'accessor' || read.step.proxied;
  if (opaque && (!isDefinition(first) || first.step.shadows)) return 'harmless';
  if (isProbe(read)) return probeIsMisled(read, first, history) ? first : 'harmless';
  const keepsOldValue =
    read.site.usage === undefined &&
    read.frame &&
    isCall(read.frame) &&
    isInside(first, read.frame);
  if (!keepsOldValue) return first;
  return (
    real.find(
      (store) => isDefinition(store) && store.site.kind === 'field' && !store.step.replaced,
    ) ?? 'harmless'
  );
}

/** What would have set the member, had the construction gone on. */
function unreachedStore(
  read: Read,
  declarations: Declaration[],
  history: History,
): Declaration | undefined {
  if (history.construction.outcome === 'returned') return undefined;
  const finished = new Set(
    history.constructors.filter(({ exit }) => exit && !exit.threw).map(({ step }) => step.lane),
  );
  const sets = ({ site, lane }: Declaration): boolean => {
    if (finished.has(lane)) return false;
    if (site.kind === 'field') return isMissingPrivate(read) || site.accessor || !site.bare;
    const opaque = read.step.state === 'accessor' || read.step.proxied;
    return (
      site.kind === 'parameter-property' ||
      (site.kind === 'write' && !isProbe(read) && !opaque && site.line !== read.site.line)
    );
  };
  return declarations.find(sets);
}

function getterGaveValue(read: Read): boolean {
  const getter = read.frame?.children.find(({ cause }) => cause === read);
  return getter?.exit?.value !== undefined;
}

function judge(read: Read, stores: Store[], history: History): Verdict | undefined {
  const { step, site } = read;
  const declarations = declarationsOf(history, step.member, site.owner);
  if (step.state === 'accessor' && getterGaveValue(read)) return undefined;
  const installs = isMissingPrivate(read) ? stores.find(isDefinition) : undefined;
  const store = installs ?? laterStore(asItsCallerSees(read), stores, history);
  if (store) return store === 'harmless' ? undefined : { is: 'early', read, store };

  const unreached = unreachedStore(read, declarations, history);
  const threwHere = read.frame?.exit?.threw === true;
  const hidesGetter = step.state === 'accessor' && !unreached?.site.accessor;
  if (unreached && !hidesGetter && (threwHere || !isProbe(read)))
    return { is: 'early', read, declaration: unreached };
  if (isMissingPrivate(read)) {
    const lane = history.chain.findIndex(
      (link) => link.site !== undefined && link.site === site.owner,
    );
    const owner =
      lane < 0 ? undefined : { index: site.owner!, site: history.trace.sites[site.owner!]!, lane };
    return owner && { is: 'early', read, declaration: owner };
  }
  const isSetLater = stores.some((later) => !isBare(later) && !isOwnUpdate(read, later));
  if (unreached || isSetLater || step.state === 'accessor' || step.proxied) return undefined;
  const declaration = declarations.findLast(({ site: { kind } }) => kind === 'field');
  const required =
    declaration?.site.bare &&
    !declaration.site.optional &&
    (declaration.site.typed || !isProbe(read));
  return required ? { is: 'never-set', read, declaration } : undefined;
}

function judgeMember(events: MemberEvent[], history: History): Verdict[] {
  // From the first store on, the member has been set, even if to undefined or only to be wiped.
  const set = events.findIndex((event) => isStore(event) && !isBare(event));
  const early = (set < 0 ? events : events.slice(0, set))
    .filter(isRead)
    .filter(({ step }) => step.state !== 'set' && step.state !== 'inherited');
  if (early.length === 0) return [];
  const stores = events.filter(isStore);
  const wiped = stores.find(
    (store) => isDefinition(store) && store.step.replaced !== undefined && isBare(store),
  );
  return early
    .filter((read) => !wiped || read.order < wiped.order)
    .flatMap(
      (read) =>
        judge(
          read,
          stores.filter(({ order }) => order > read.order),
          history,
        ) ?? [],
    );
}

export function unsetReads(history: History): Verdict[] {
  let verdicts = verdictsByHistory.get(history);
  if (!verdicts) {
    const all = [...history.members.values()].flatMap((events) => judgeMember(events, history));
    // A getter's read of its backing member is the same mistake as the read of the getter.
    const reported = new Set<unknown>(all.map(({ read }) => read));
    verdicts = all.filter(
      ({ read }) =>
        !(read.frame?.cause && reported.has(read.frame.cause) && read.frame.site.kind !== 'method'),
    );
    verdictsByHistory.set(history, verdicts);
  }
  return verdicts;
}
