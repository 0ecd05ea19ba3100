/** Follows the value that a read gave: out of returns, into calls, and to the member that keeps it. */
import type { Branch, DirectUse, Ending, Trace, Use } from '../../trace/format.ts';
import { isCall, type Read, type SiteEvent, type Span, type Store } from '../history.ts';
import { encloses } from '../members.ts';

/** A use, the span in which it stands, and the order of the step that it follows. */
interface Hop {
  use: DirectUse & Pick<Use, 'result'>;
  /** Where that span's code puts what it makes of the value. */
  destination: Pick<Use, 'into' | 'ends'>;
  span: Span | undefined;
  order: number;
  /** The read itself, or that of the getter or method which returned the value. */
  source: SiteEvent;
  /** The call that passed the value into this span. */
  caller?: Hop;
}

export interface Flow extends Pick<Hop, 'use' | 'span' | 'order' | 'source'> {
  /** The first `?.` on the way. */
  optional: DirectUse | undefined;
  /** Undefined if the trace does not tell. */
  ends: Ending | undefined;
  /** The store of the value, or of something made from it, on an object under construction. */
  product: Store | undefined;
}

const MAX_HOPS = 8;

/** What the caller does with the result of a getter or a method. */
function resultOf(span: Span | undefined): Hop | undefined {
  if (!span || !isCall(span) || span.cause?.step.op !== 'read') return undefined;
  const { site, step } = span.cause;
  // `Object.defineProperty(…, { get: function () {…} })` is a getter too.
  const isGetter = span.site.kind === 'getter' || step.state === 'accessor';
  const use = isGetter ? site : (site.result ?? {});
  return { use, destination: site, span: span.span, order: span.order, source: span.cause };
}

/** `get size() { return this.stored; }` leaves it to the caller. */
function intoCaller({ use, span }: Hop): Hop | undefined {
  const hasReturned = span?.exit && !span.exit.threw && !span.exit.paused;
  return use.usage === 'return' && use.boxed === undefined && hasReturned
    ? resultOf(span)
    : undefined;
}

/** For `if (this.isClosed())`: where a true answer leads, given where a false one does. */
const OPPOSITES: Partial<Record<Branch, Branch>> = {
  throws: 'passes',
  passes: 'throws',
  returns: 'acts',
  skips: 'acts',
  'skips-use': 'acts',
};

/** `isOpen() { return !!this.socket; }` leaves it to the caller which way to go. */
function throughPredicate({ use, span }: Hop): Hop | undefined {
  const isTest = use.usage === 'condition' || use.usage === 'test' || use.usage === 'compare';
  const asked = isTest && !use.ifUnset ? resultOf(span) : undefined;
  if (asked?.use.usage !== 'condition' || !asked.use.ifUnset) return undefined;
  const { ifUnset, unsetCall } = asked.use;
  if (span!.exit?.falsy)
    return { ...asked, use: { ...use, ifUnset, ...(unsetCall !== undefined && { unsetCall }) } };
  const opposite = span!.exit?.value !== undefined ? OPPOSITES[ifUnset] : undefined;
  return opposite && { ...asked, use: { ...use, ifUnset: opposite } };
}

function calleeOf({ use, span, order }: Hop, trace: Trace): Span | undefined {
  if (use.usage !== 'argument') return undefined;
  const callee = span?.children.find(({ site, order: start }) => {
    const name = site.kind === 'constructor' ? trace.sites[site.owner ?? -1]?.name : site.name;
    return start > order && (site.kind === 'super' ? 'super' : name) === use.callee;
  });
  return callee?.site.kind === 'super' ? callee.children[0] : callee;
}

/** `format(this.tag)` leaves it to `format`'s parameter. */
function intoCallee(hop: Hop, trace: Trace): Hop | undefined {
  const span = calleeOf(hop, trace);
  const use = span?.site.parameterUses?.[hop.use.position ?? -1];
  return use?.usage && use.usage !== 'return'
    ? { use, destination: use, span, order: span!.order, source: hop.source, caller: hop }
    : undefined;
}

/** A constructor's body is a span of its own. */
const storesIn = (span: Span | undefined): Store[] =>
  span
    ? [span, ...span.children.filter(({ site }) => site.kind === 'body')].flatMap(
        ({ stores }) => stores,
      )
    : [];

/** `new Repo({ db: this.db })`, whose constructor has `this.store = options.db`. */
function unboxed(hop: Hop, trace: Trace): Store | undefined {
  const { boxed } = hop.use;
  const takesIt = ({ step, site }: Store): boolean =>
    !!step.undefined &&
    site.dependsOn !== undefined &&
    (site.valueName?.split('.').at(-1) ?? step.member) === boxed;
  return boxed ? storesIn(calleeOf(hop, trace)).find(takesIt) : undefined;
}

/** Where no site says where a value goes, as for `summary = describe(this)`, its place in the source may. */
function storeAround(event: SiteEvent | undefined): Store | undefined {
  const store = event?.span?.stores.find(({ order }) => order > event.order);
  return store && (store.site === event!.span!.site || encloses(store.site, event!.site))
    ? store
    : undefined;
}

function endOf(start: Hop): Pick<Flow, 'ends' | 'product'> {
  let hop = start;
  for (let hops = 0; hops < MAX_HOPS; hops++) {
    const { destination, span, order } = hop;
    const { into, ends } = destination;
    if (into !== undefined || ends === 'stored') {
      const isIt = (store: Store): boolean => store.order > order && store.site.name === into;
      return { ends: 'stored', product: storesIn(span).find(isIt) };
    }
    const next = ends === 'returned' && (hop.caller ?? resultOf(span));
    if (next) hop = next;
    else if (ends === 'returned') {
      const product = storeAround(span?.cause);
      return { ends: product ? 'stored' : 'passed', product };
    } else return { ends, product: ends || hop.caller ? undefined : storeAround(hop.source) };
  }
  return { ends: undefined, product: undefined };
}

export function flowOf(read: Read, trace: Trace): Flow {
  const { site, span, order, step } = read;
  const destination = site.usage === 'update' ? { into: step.member } : site;
  let hop: Hop = { use: site, destination, span, order, source: read };
  let optional: DirectUse | undefined;
  for (let hops = 0; hops < MAX_HOPS; hops++) {
    // `this.user?.name` is undefined too, so what is done with that counts.
    if (hop.use.usage === 'optional') optional ??= hop.use;
    const next: Hop | undefined =
      hop.use.usage === 'optional'
        ? hop.use.result && { ...hop, use: hop.use.result }
        : (intoCaller(hop) ?? throughPredicate(hop) ?? intoCallee(hop, trace));
    if (!next) break;
    hop = next;
  }
  const product = unboxed(hop, trace);
  return product
    ? { ...hop, optional, use: { usage: 'store' }, ends: 'stored', product }
    : { ...hop, optional, ...endOf(hop) };
}
