import type { ChainLink, Trace } from '../trace/format.ts';
import { includeFor, locationOf } from '../analysis/lookup.ts';
import type { Lane } from './story.ts';

/** A story's lanes, and how the links of its class chain map to them. */
export class Lanes {
  readonly list: Lane[] = [];
  readonly #laneOfLink: number[] = [];
  readonly #linkOfSite = new Map<number, number>();
  #outside: number | undefined;

  constructor(trace: Trace, chain: ChainLink[]) {
    chain.forEach(({ name, site }, link) => {
      if (site !== undefined) {
        this.#linkOfSite.set(site, link);
        this.list.push({ name, kind: 'traced', at: locationOf(trace, site) });
      } else {
        // Nothing tells untraced classes in a row apart, so the last one stands for them all.
        const shared = this.list.at(-1)?.kind === 'untraced' ? this.list.pop() : undefined;
        const include = includeFor(trace, chain, link) ?? shared?.include;
        this.list.push({ name, kind: 'untraced', ...(include && { include }) });
      }
      this.#laneOfLink.push(this.list.length - 1);
    });
  }

  /** The lane of a link of the chain; without one, the lane for all other code. */
  of(link: number | undefined): number {
    const lane = link === undefined ? undefined : this.#laneOfLink[link];
    return lane ?? (this.#outside ??= this.list.push({ name: 'other code', kind: 'outside' }) - 1);
  }

  /** The link of the chain whose class has this site. */
  linkOf(classSite: number | undefined): number | undefined {
    return classSite === undefined ? undefined : this.#linkOfSite.get(classSite);
  }
}
