/** What the recorder knows about a class: its chain, and which links of it are instrumented. */
import {
  append,
  contains,
  forEach,
  getPrototypeOf,
  indexOf,
  isObject,
  mapList,
  ownKeys,
  SafeWeakMap,
  slice,
  some,
  sourceOf,
  split,
} from './builtins.ts';
import { hashKey, mix } from './hash.ts';
import { ownValue } from './peek.ts';
import { MARKER } from './protocol.ts';
import { isProxy } from './proxies.ts';
import { type LiveSite, tables } from './site.ts';

export interface Link {
  name: string;
  site: LiveSite | undefined;
  prototype: object | undefined;
  builtin: boolean;
  empty: boolean;
}

export interface ClassInfo {
  prototype: object | undefined;
  /** Base first. */
  chain: Link[];
  /** Equal for classes that one factory made in the same way. */
  hash: number;
  /** Some link is not instrumented. */
  opaque: boolean;
  /** No prototype is a Proxy. */
  plain: boolean;
  started: number;
}

const byPrototype = new SafeWeakMap<object, ClassInfo>();
const sitesOfClasses = new SafeWeakMap<object, LiveSite | undefined>();

/** A class's text holds the markers of classes nested in it too; its own is the least nested. */
function findMarker(text: string): LiveSite | undefined {
  let best: string[] | undefined;
  for (let at = indexOf(text, MARKER); at >= 0; at = indexOf(text, MARKER, at + 1)) {
    const parts = split(slice(text, at + MARKER.length, at + MARKER.length + 48), ':');
    if (tables.has(parts[0]!) && (!best || +parts[2]! < +best[2]!)) best = parts;
  }
  return best && tables.get(best[0]!)!.at(+best[1]!);
}

export function siteOfClass(value: object): LiveSite | undefined {
  if (!sitesOfClasses.has(value)) sitesOfClasses.set(value, findMarker(sourceOf(value)));
  return sitesOfClasses.get(value);
}

export function nameOf(value: unknown): string {
  const name = ownValue(value, 'name');
  return typeof name === 'string' ? name : '';
}

export function linkOfSite(site: LiveSite): Link {
  const name = site.facts.name ?? '(anonymous)';
  return { name, site, prototype: undefined, builtin: false, empty: false };
}

function linkOf(constructor: object, prototype: object): Link {
  const site = siteOfClass(constructor);
  const text = site ? '' : sourceOf(constructor);
  const builtin = text.length < 200 && contains(text, '[native code]');
  return {
    // A bundler may have renamed it; the source's name is the one that the reader knows.
    name:
      (site?.hints.named && site.facts.name) ||
      nameOf(constructor) ||
      site?.facts.name ||
      '(anonymous)',
    site,
    prototype,
    builtin,
    empty: site
      ? site.hints.empty === true
      : !builtin && indexOf(text, 'function') === 0 && !contains(text, 'this'),
  };
}

function makeInfo(prototype: object | undefined, chain: Link[], plain: boolean): ClassInfo {
  let hash = 1;
  forEach(chain, (link) => (hash = mix(mix(hash, hashKey(link.name)), link.site?.hash ?? 0)));
  return { prototype, chain, hash, opaque: some(chain, (link) => !link.site), plain, started: 0 };
}

/** `target` names the class when old-style code has not set `prototype.constructor`. */
export function infoOfPrototype(prototype: object, target?: unknown): ClassInfo {
  let info = byPrototype.get(prototype);
  if (info) return info;
  const links: Link[] = [];
  let current: object | null = prototype;
  for (; current !== null && !isProxy(current); current = getPrototypeOf(current)) {
    const stated = ownValue(current, 'constructor');
    const isMissing = current === prototype && ownValue(stated, 'prototype') !== prototype;
    const constructor = isMissing && ownValue(target, 'prototype') === prototype ? target : stated;
    if (typeof constructor !== 'function') continue;
    const link = linkOf(constructor, current);
    const previous = links[links.length - 1];
    const repeats = previous && ownValue(previous.prototype, 'constructor') === constructor;
    if (!repeats && !(link.builtin && link.name === 'Object')) append(links, link);
  }
  const chain = mapList(links, (_, index) => links[links.length - 1 - index]!);
  info = makeInfo(prototype, chain, current === null);
  byPrototype.set(prototype, info);
  return info;
}

/** For statics, and for a class whose prototype cannot be looked at yet. */
export function infoOfSite(classSite: LiveSite): ClassInfo {
  return (classSite.lastInfo ??= makeInfo(undefined, [linkOfSite(classSite)], false));
}

/** The class of the object that `site`, a constructor or a default argument, is running for. */
export function infoOfConstruction(site: LiveSite, target: unknown, self: unknown): ClassInfo {
  const known = site.lastInfo;
  const prototype = self === undefined ? undefined : getPrototypeOf(self);
  if (known && (self === undefined ? site.lastTarget === target : known.prototype === prototype)) {
    return known;
  }
  const found = prototype ?? ownValue(target, 'prototype');
  const info = isObject(found) ? infoOfPrototype(found, target) : infoOfSite(site.owner!);
  site.lastTarget = target;
  return (site.lastInfo = info);
}

/** The members that a prototype holds as data, other than methods. */
export function defaultsOf(prototype: object): string[] {
  const names: string[] = [];
  forEach(ownKeys(prototype), (key) => {
    const value = ownValue(prototype, key);
    if (typeof key === 'string' && value !== undefined && typeof value !== 'function') {
      append(names, key);
    }
  });
  return names;
}
