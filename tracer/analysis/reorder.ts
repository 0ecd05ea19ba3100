/** Says which two statements to swap, when a member is assigned only after the code that reads it. */
import type { Site } from '../trace/format.ts';
import type { History, SiteEvent, Span, Store } from './history.ts';
import { locationOf, userClassName } from './lookup.ts';
import { hostOf, type Later } from './members.ts';
import type { Advice } from './rule.ts';
import { spansAround } from './spans.ts';
import { code, laneName } from './wording.ts';

/**
 * The innermost span that leads to both the read and the assignment. In
 * `init() { this.show(); this.load(); }` that is `init`, whichever calls lie around it.
 */
function forkOf(read: SiteEvent, later: Later): Span | undefined {
  const spans = spansAround(read);
  const shared = spansAround(later.store ?? later).find((span) => spans.includes(span));
  return shared ?? spans.find(({ site }) => site.kind === 'constructor');
}

/** The span through which the fork got to an event, unless the event is its own. */
function branchTo(event: SiteEvent, fork: Span | undefined): Span | undefined {
  const spans = spansAround(event);
  return spans.slice(0, fork && spans.indexOf(fork)).findLast(({ site }) => site.kind !== 'body');
}

const callOf = (site: Site | undefined): string | undefined =>
  site?.name && (site.kind === 'method' || site.kind === 'function' || site.kind === 'escape')
    ? code(`${site.name}()`)
    : undefined;

/** The class that a branch constructs, if it is another object's construction. */
function constructedBy(
  { ref: { construction } }: Span,
  fork: Span | undefined,
  { trace, index }: History,
): string | undefined {
  const isNested = construction !== index && construction !== fork?.ref.construction;
  return isNested ? userClassName(trace, trace.constructions[construction]!.class) : undefined;
}

/** What the fork does that ends in the store, as "call `load()`". Undefined if it assigns by itself. */
function actionFor(store: Store, fork: Span | undefined, history: History): string | undefined {
  const first = branchTo(store, fork);
  // `Object.assign(this, options)` has no span.
  const call = callOf(first?.site ?? store.site);
  if (call) return `call ${call}`;
  if (!first) return undefined;
  const constructed = constructedBy(first, fork, history);
  if (constructed) return `construct the ${code(constructed)}`;
  const { site, step } = first;
  // `Base.call(this)`, in a constructor function.
  if (site.kind === 'super') return `call ${code(laneName(history, (step.lane ?? 0) - 1))}`;
  if (site.name && (site.kind === 'setter' || site.kind === 'getter'))
    return `${site.kind === 'setter' ? 'assign' : 'read'} ${code(site.name)}`;
  return `run the ${site.kind === 'static-block' ? 'static block' : 'callback'}`;
}

export function reorder(read: SiteEvent, member: string, later: Later, history: History): Advice {
  const { trace } = history;
  const field = code(member);
  const fork = forkOf(read, later);
  const branch = branchTo(read, fork);
  const constructed = branch && constructedBy(branch, fork, history);
  const reader = constructed ? code(`new ${constructed}`) : callOf(branch?.site);
  const host = hostOf(later.site, trace);
  const unreached = host !== fork?.site && callOf(host);
  const action = later.store
    ? actionFor(later.store, fork, history)
    : unreached && `call ${unreached}`;
  const user = reader ?? 'the code that reads it';
  if (!action)
    return {
      text: `move the assignment to ${field} above ${user}`,
      remedy: { type: 'move-up', declaration: locationOf(trace, later.index) },
    };
  return {
    text:
      action === `call ${reader}`
        ? `make the call of ${reader} that sets ${field} before the one that reads it`
        : `${action}, which sets ${field}, before ${user}`,
  };
}
