/** Members of finished objects that are used while they hold nothing. */
import type { LateUse } from '../../trace/format.ts';
import { append, forEach, getPrototypeOf, hasOwn, mapList, SafeMap, some } from '../builtins.ts';
import { mix } from '../hash.ts';
import { checkpoint, run } from '../host.ts';
import { infoOfPrototype, infoOfSite, membersOf, siteOfClass } from '../inspect/classes.ts';
import { Found, peek, peeked } from '../inspect/peek.ts';
import { isProxy } from '../inspect/proxies.ts';
import { classIndex, lateUses, siteIndex } from '../output/tables.ts';
import { noteFailure } from '../record/exceptions.ts';
import { constructionOf, finished, type Shape } from '../record/state.ts';
import type { LiveSite } from '../sites.ts';
import { requireStack } from '../stack.ts';
import { collectCallers } from './callers.ts';
import { awaitWrite, wasCleared } from './late-writes.ts';

/** Each of the first objects may be the one that gets its value later. */
const OBJECTS_FOLLOWED = 4;

const known = new SafeMap<number, LateUse>();

/** The object's classes, and for a method that was copied onto it, the class that it was written for. */
export function classesOf(object: object, site: LiveSite): LiveSite[] {
  const prototype = getPrototypeOf(object);
  const chain = prototype === null || isProxy(prototype) ? [] : infoOfPrototype(prototype).chain;
  const sites: LiveSite[] = [];
  forEach(site.isPrivate ? [] : chain, (link) => link.site && append(sites, link.site));
  const { owner } = site;
  const isBorrowed =
    owner &&
    chain.length > 0 &&
    (site.isPrivate || site.hints.own) &&
    !some(sites, (each) => each === owner);
  if (isBorrowed) append(sites, owner);
  return sites;
}

/** A class and its bases, base first. */
function classAndBases(value: object | null): LiveSite[] {
  if (typeof value !== 'function' || isProxy(value)) return [];
  const sites = classAndBases(getPrototypeOf(value));
  const site = siteOfClass(value);
  if (site) append(sites, site);
  return sites;
}

function declarationsOf(classes: LiveSite[], key: string, isStatic: boolean): LiveSite[] {
  const found: LiveSite[] = [];
  const add = (site: LiveSite): unknown =>
    site.key === key && !!site.facts.static === isStatic && append(found, site);
  forEach(classes, (classSite) => {
    forEach(membersOf(classSite), (site) => site.kind !== 'write' && !site.isCall && add(site));
    forEach(classSite.table.all(classSite.hints.writes), add);
  });
  return found;
}

/** What every run of a constructor sets. `missingPrivate` is the name of one that is known to be missing. */
function lackedBy(
  object: object,
  classes: LiveSite[],
  missingPrivate: string | undefined,
): LiveSite[] {
  const lacks: LiveSite[] = [];
  forEach(classes, (classSite) =>
    forEach(membersOf(classSite), (site) => {
      const { kind, key, facts, table } = site;
      const isSet =
        kind === 'field'
          ? !facts.static &&
            !facts.ambient &&
            !facts.accessor &&
            (!facts.bare || site.isPrivate || (table.defines && site.silent))
          : kind === 'parameter-property' || facts.unconditional;
      if (!isSet || key === undefined) return;
      const isMissing = site.isPrivate
        ? key === missingPrivate
        : !hasOwn(object, key) &&
          peek(object, key, false) < Found.Accessor &&
          !wasCleared(object, key, [site]);
      if (isMissing) append(lacks, site);
    }),
  );
  return lacks;
}

function uncalledSetters(declarations: LiveSite[]): number[] {
  const methods: number[] = [];
  forEach(declarations, ({ facts: { within }, table }) => {
    const method = within === undefined ? undefined : table.at(within);
    if (
      method?.facts.async &&
      method.kind === 'method' &&
      !method.hints.ownerName &&
      !table.ok[within!]
    )
      append(methods, siteIndex(method));
  });
  return methods;
}

export function noticeLateUse(
  site: LiveSite,
  object: object,
  key: string,
  found: LateUse['found'],
  threw: boolean,
  user?: LiveSite,
): void {
  // An object whose construction failed is another kind of finding.
  if (constructionOf(object) || (finished.has(object) && !finished.get(object))) return;
  const isStatic = typeof object === 'function';
  const classes = isStatic ? classAndBases(object) : classesOf(object, site);
  const declarations = declarationsOf(classes, key, isStatic);
  const missingPrivate = site.isPrivate && found === 'absent' ? key : undefined;
  if (
    classes.length === 0 ||
    // A subclass never gets its base's private statics, whatever the order.
    (isStatic && missingPrivate) ||
    (declarations.length === 0 && !missingPrivate) ||
    wasCleared(object, key, declarations)
  )
    return;
  const last = classes[classes.length - 1]!;
  const { chain, hash, profile } = isStatic
    ? infoOfSite(last)
    : infoOfPrototype(getPrototypeOf(object));
  const isBorrowed = !some(chain, (link) => link.site === last);
  // A constructor function may have ended without calling its base.
  const maySkip = isBorrowed || some(classes, ({ facts }) => facts.es5);
  const isWhole = isStatic || (finished.has(object) && !maySkip);
  const lacks = isWhole ? [] : lackedBy(object, classes, missingPrivate);
  const id = mix(
    mix(mix(mix(site.hash, user?.hash ?? 0), hash), declarations[0]?.hash ?? 0),
    found.length + (threw ? 16 : 0) + (lacks.length > 0 ? 32 : 0),
  );
  let use = known.get(id);
  const isNew = use === undefined;
  if (!use) {
    requireStack();
    const calls = site.kind === 'scan' ? [] : collectCallers(threw);
    use = {
      site: siteIndex(site),
      class: classIndex(chain),
      member: key,
      found,
      count: 0,
      declarations: mapList(declarations, (each) => siteIndex(each)),
      calls,
    };
    const construction = (finished.get(object) ?? (profile.latest as Shape | undefined))?.record;
    if (construction !== undefined) use.construction = construction;
    if (lacks.length > 0) use.lacks = mapList(lacks, (each) => siteIndex(each));
    const uncalled = uncalledSetters(declarations);
    if (uncalled.length > 0) use.uncalled = uncalled;
    if (user) use.usedAt = siteIndex(user);
    if (run.test) use.test = run.test;
    if (threw) {
      use.threw = true;
      const isEngines = site.facts.usage !== 'argument' || missingPrivate !== undefined;
      noteFailure(use, isEngines);
    }
    known.set(id, use);
    append(lateUses, use);
  }
  run.revision++;
  if (++use.count <= OBJECTS_FOLLOWED && !use.write && site.kind !== 'scan')
    awaitWrite(use, object);
  if (isNew) checkpoint(site.kind !== 'scan');
}

/** A bare field makes a key that only define semantics have, and `{ ...user }` shows it. */
export function noticeBareFields(site: LiveSite, object: object): void {
  forEach(classesOf(object, site), (classSite) =>
    forEach(classSite.fields, ({ key, facts, isPrivate }) => {
      const isEmpty =
        facts.bare &&
        !isPrivate &&
        typeof key === 'string' &&
        hasOwn(object, key) &&
        peek(object, key, false) === Found.Undefined;
      if (isEmpty) noticeLateUse(site, object, key, 'undefined', false);
    }),
  );
  peeked.value = peeked.holder = undefined;
}
