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
  SafeMap,
  SafeWeakMap,
  slice,
  some,
  sourceOf,
  split,
} from '../builtins.ts';
import { hashKey, mix } from '../hash.ts';
import { nameOf, ownValue } from './peek.ts';
import { MARKER } from '../protocol.ts';
import { isProxy } from './proxies.ts';
import { type LiveSite, tables } from '../sites.ts';

export interface Link {
  name: string;
  site: LiveSite | undefined;
  prototype: object | undefined;
  builtin: boolean;
  empty: boolean;
  /** The members that its constructor assigns, once they have been asked for. */
  assigns?: string[];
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
  /** No function made any link, so a site may keep hold of the class. */
  lasting: boolean;
  profile: ClassProfile;
}

/** What constructions have shown of a class, and of those that one factory made in the same way. */
export interface ClassProfile {
  started: number;
  /** Something that a finding could rest on has happened, so its constructions are always recorded. */
  sensitive: boolean;
  /** The reads and writes that have been seen on its objects under construction. */
  seen: SafeMap<LiveSite, true>;
  /** Whether its constructions may be only watched, once that has been worked out. */
  isPlain: boolean | undefined;
  /** How often a watched construction had to be recorded after all. */
  interruptions: number;
  /** The shape of its latest construction that returned. */
  latest: object | undefined;
}

const byPrototype = new SafeWeakMap<object, ClassInfo>();
const byTarget = new SafeWeakMap<object, ClassInfo>();
const profiles = new SafeMap<number, ClassProfile>();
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
  if (prototype === undefined) hash = ~hash;
  const profile = profiles.get(hash) ?? {
    started: 0,
    sensitive: false,
    seen: new SafeMap(),
    isPlain: undefined,
    interruptions: 0,
    latest: undefined,
  };
  profiles.set(hash, profile);
  const opaque = some(chain, (link) => !link.site);
  const lasting = !some(chain, (link) => !link.builtin && !link.site?.hints.topLevel);
  return { prototype, chain, hash, opaque, plain, lasting, profile };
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
  return (classSite.cache ??= makeInfo(undefined, [linkOfSite(classSite)], false)) as ClassInfo;
}

/** The class of the object that a constructor is running for. Before `super()`, only `target` is known. */
export function infoOfConstruction(site: LiveSite, target: unknown, self: unknown): ClassInfo {
  const known = site.cache as ClassInfo | undefined;
  if (target !== undefined && target === site.lastTarget) return known!;
  const prototype = self === undefined ? undefined : getPrototypeOf(self);
  let info = prototype === undefined ? byTarget.get(target as object) : known;
  if (
    info !== undefined &&
    (prototype === undefined ? !info.lasting : info.prototype === prototype && target === undefined)
  )
    return info;
  const found = prototype ?? ownValue(target, 'prototype');
  info =
    prototype === undefined && info
      ? info
      : isObject(found)
        ? infoOfPrototype(found, target)
        : infoOfSite(site.owner!);
  if (prototype === undefined && isObject(target)) byTarget.set(target, info);
  if (info.lasting) {
    site.cache = info;
    site.watchedInPhase = -1;
    site.lastTarget = site.owner!.facts.es5 ? undefined : target;
  }
  return info;
}

/** The fields, parameter properties, accessors and constructor's writes of a class. */
export const membersOf = (classSite: LiveSite | undefined): LiveSite[] =>
  classSite ? classSite.table.all(classSite.facts.members) : [];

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
