/** The first question: was the value promised? */
import { type History, isCall, type Read, type Store } from '../history.ts';
import { hostOf, isDirect, type Later } from '../members.ts';
import { constructorOf, spansAround } from '../spans.ts';

/**
 *     promised   size = 4;   constructor(private size) {}   this.size = 4;   this.size = options.size;
 *     assigned   this.pool = new Pool();    in the constructor itself, outside any branch
 *     none       this.pool = new Pool();    in a method or a branch
 */
export type Promised = 'promised' | 'assigned' | 'none';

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

/** `options.size * 2` is the caller's data, but `new Port(options.label)` is a part that the code builds. */
export function isCallersData(store: Store, history: History): boolean {
  const { given, type } = store.step;
  return (
    !!given || (type !== 'instance' && type !== 'function' && dependsOnArguments(store, history))
  );
}

export function promiseOf({ site, store }: Later, read: Read, history: History): Promised {
  if (store ? store.step.op === 'define' : site.kind !== 'write') return 'promised';
  if (store && isCallersData(store, history)) return 'promised';
  const host = hostOf(site, history.trace);
  const isConstructors = store ? isDirect(store) : !host || host.kind === 'constructor';
  // The transformer calls no write to a private member or a static unconditional.
  const isAlways =
    site.unconditional ||
    read.step.member.startsWith('#') ||
    history.construction.kind === 'static';
  if (!isConstructors || !isAlways) return 'none';
  return store?.step.type === 'instance' || (site.built && !store?.step.empty)
    ? 'assigned'
    : 'promised';
}
