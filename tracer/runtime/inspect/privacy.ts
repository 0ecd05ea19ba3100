/** Keeps secrets and absolute paths out of a trace, since traces get shared. */
import type { Trace } from '../../trace/format.ts';
import {
  getPrototypeOf,
  isArray,
  isObject,
  isView,
  mapList,
  ownKeys,
  slice,
  toLowerCase,
  toText,
} from '../builtins.ts';
import { learnEnvironment } from './environment.ts';
import { hidePaths } from './hide-paths.ts';
import { KnownSecrets, SCRUBBED_LENGTH } from './known-secrets.ts';
import { ownValue } from './peek.ts';
import { isProxy } from './proxies.ts';
import { count, isLetter, isName, isPlain, looksRandom, suspicionOf } from './secret-names.ts';

export const settings: { values: 'preview' | 'types'; root: string | undefined } = {
  values: 'preview',
  root: undefined,
};

const MAX_MEMBERS = 50;
const NAME_KEYS = ['name', 'key', 'Name', 'Key', 'id'];

export const secrets = new KnownSecrets();
let isEnvironmentStale = false;

/** The environment is read again for each construction, since `dotenv` may have added to it. */
export function currentSecrets(): KnownSecrets {
  if (isEnvironmentStale) learnEnvironment(secrets, false);
  isEnvironmentStale = false;
  return secrets;
}

export function isPlainObject(value: unknown): value is object {
  if (!isObject(value) || isProxy(value) || isArray(value) || isView(value)) return false;
  const prototype = getPrototypeOf(value);
  return prototype === null || (!isProxy(prototype) && getPrototypeOf(prototype) === null);
}

const namesSecret = (value: unknown): value is string =>
  typeof value === 'string' && isName(value) && suspicionOf(value) !== 'none';

/** The value in `{ name: 'db_password', value }` goes by that name. */
export function nameOfMember(holder: object | undefined, key: string): string {
  if (!holder || key.length !== 5 || toLowerCase(key) !== 'value' || isProxy(holder)) return key;
  for (let at = 0; at < NAME_KEYS.length; at++) {
    const name = ownValue(holder, NAME_KEYS[at]!);
    if (namesSecret(name)) return name;
  }
  return key;
}

/** An item or argument goes by the one before it in `['--password', 'x']` and `set('password', 'x')`. */
export function nameAfter(before: unknown, value: unknown, name?: string): string | undefined {
  if (!namesSecret(before) || (name !== undefined && suspicionOf(name) === 'any')) return name;
  // `['password', 'email']` is a list of names.
  const isValue = name === 'value' || (typeof value === 'string' && !isPlain(value));
  return before[0] === '-' || isValue ? before : name;
}

export const nameOfItem = (list: object, index: number, name?: string): string | undefined =>
  nameAfter(ownValue(list, toText(index - 1)), ownValue(list, toText(index)), name);

export function learnSecrets(value: unknown, name: string | undefined, depth: number = 3): void {
  isEnvironmentStale = true;
  if (typeof value === 'string' || typeof value === 'number') secrets.learn(toText(value), name);
  else if (depth === 0 || !isObject(value) || isProxy(value)) return;
  else if (isArray(value)) {
    for (let at = 0; at < value.length && at < MAX_MEMBERS; at++)
      learnSecrets(ownValue(value, toText(at)), nameOfItem(value, at, name), depth > 1 ? 1 : 0);
  } else if (isPlainObject(value)) {
    const keys = ownKeys(value);
    for (let at = 0; at < keys.length && at < MAX_MEMBERS; at++)
      learnSecrets(ownValue(value, keys[at]!), nameOfMember(value, toText(keys[at])), depth - 1);
  }
}

export const maskSecrets = (text: string): string => currentSecrets().maskIn(text);

export function scrub(text: string): string {
  return hidePaths(maskSecrets(slice(text, 0, SCRUBBED_LENGTH)), settings.root);
}

/** A computed key is data, and can be a path or a secret like any other. But findings match members by it. */
export function scrubKey(key: string): string {
  const shown = scrub(key);
  // `this[process.env.SECTION]` has to stay the member that `this.database` reads.
  if (shown === key || (count(key, isLetter) === key.length && !looksRandom(key))) return key;
  secrets.keepApart(key);
  return secrets.maskOf(key, undefined) ?? shown;
}

function maskTest<Item extends { test?: string }>(item: Item): Item {
  return item.test === undefined ? item : { ...item, test: maskSecrets(item.test) };
}

/** Masks what is no preview: literals, in the source text and in sites, and the names of tests. */
export function maskTrace(trace: Trace): Trace {
  learnEnvironment(secrets, true);
  return {
    ...trace,
    files: mapList(trace.files, (file) => secrets.maskFile(file)),
    sites: mapList(trace.sites, (site) => secrets.maskSite(site)),
    constructions: mapList(trace.constructions, maskTest),
    faults: mapList(trace.faults, maskTest),
    ...(trace.lateUses && { lateUses: mapList(trace.lateUses, maskTest) }),
  };
}

// A program may delete a variable once it has read it.
learnEnvironment(secrets, true);
