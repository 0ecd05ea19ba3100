/** Works out which class of a construction's chain owns a piece of code. */
import { append, findLast, forEach, hasOwn, mapList } from '../builtins.ts';
import { type Link, linkOfSite } from '../inspect/classes.ts';
import { nameOf } from '../inspect/peek.ts';
import type { LiveSite } from '../sites.ts';
import type { ActiveConstruction } from '../record/state.ts';

export class Lanes {
  readonly links: Link[];
  /** The open constructors' links, outermost first. */
  readonly #running: Link[] = [];

  constructor({ info, isStatic, object }: ActiveConstruction) {
    const name = isStatic && !info.chain[0]!.site!.hints.named ? nameOf(object) : '';
    this.links = mapList(info.chain, (link) => (name ? { ...link, name } : link));
  }

  get current(): Link | undefined {
    return this.#running[this.#running.length - 1] ?? this.links[this.links.length - 1];
  }

  /** A constructor that runs without being on the prototype chain gets a lane above its caller's. */
  enterConstructor(classSite: LiveSite): Link {
    const { links } = this;
    const caller = this.#running[this.#running.length - 1];
    const below = caller ? this.indexOf(caller) : links.length;
    const owns = (link: Link): boolean => link.site === classSite;
    let link = links[findLast(links, owns, below)] ?? links[findLast(links, owns)];
    if (!link) {
      link = linkOfSite(classSite);
      const at = caller ? below : 0;
      for (let index = links.length; index > at; index--) links[index] = links[index - 1]!;
      links[at] = link;
    }
    append(this.#running, link);
    return link;
  }

  exitConstructor(): void {
    this.#running.length--;
  }

  /** `onObject`: the code runs with this construction's object as `this`. */
  ownerOf(site: LiveSite, onObject: boolean): Link | undefined {
    const { links, current } = this;
    const { owner, key, hints } = site;
    if (owner && current?.site === owner) return current;
    const tests: ((link: Link) => boolean)[] = [
      (link) => owner !== undefined && link.site === owner,
      (link) => link.name === hints.ownerName,
      (link) => onObject && key !== undefined && !!link.prototype && hasOwn(link.prototype, key),
    ];
    let found: Link | undefined;
    forEach(tests, (test) => (found ??= links[findLast(links, test)]));
    return found;
  }

  indexOf(link: Link | undefined): number {
    return findLast(this.links, (other) => other === link);
  }
}
