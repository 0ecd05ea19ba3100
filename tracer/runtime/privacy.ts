/** Keeps secrets and absolute paths out of previews, since traces get shared. */
import {
  append,
  contains,
  forEach,
  getPrototypeOf,
  indexOf,
  isArray,
  isObject,
  isView,
  join,
  lastIndexOf,
  mapList,
  ownKeys,
  replaceAll,
  SafeMap,
  slice,
  some,
  split,
  toLowerCase,
  toText,
} from './builtins.ts';
import { ownValue } from './peek.ts';
import { isProxy } from './proxies.ts';

export const settings: { values: 'preview' | 'types'; root: string | undefined } = {
  values: 'preview',
  root: undefined,
};

export const MASK = '‹masked›';

// prettier-ignore
const SECRET_PARTS = [
  'password', 'passwd', 'passphrase', 'secret', 'token', 'apikey', 'accesskey', 'privatekey',
  'signingkey', 'encryptionkey', 'credential', 'authorization', 'cookie', 'sessionid', 'jwt',
  'bearer', 'connectionstring', 'cardnumber',
];
const SECRET_NAMES = ['pass', 'pwd', 'auth', 'pin', 'otp', 'cvv', 'ssn', 'salt', 'dsn'];
// prettier-ignore
const SYSTEM_FOLDERS = [
  'home', 'Users', 'root', 'tmp', 'var', 'private', 'opt', 'usr', 'etc', 'mnt', 'srv', 'Volumes',
];
const PATH_ENDS = ' \n\t"\'`),;';
/** A preview shows only the start of a text; a secret that begins there ends well before this. */
const SCRUBBED_LENGTH = 8192;
const MIN_SECRET_LENGTH = 4;
const MAX_SECRETS = 256;

const verdicts = new SafeMap<string, boolean>();
const secrets: string[] = [];

export function isSecretName(name: string): boolean {
  let verdict = verdicts.get(name);
  if (verdict === undefined) {
    let plain = toLowerCase(name);
    forEach('_-#$', (sign) => (plain = replaceAll(plain, sign, '')));
    verdict =
      some(SECRET_PARTS, (part) => contains(plain, part)) ||
      some(SECRET_NAMES, (whole) => plain === whole);
    verdicts.set(name, verdict);
  }
  return verdict;
}

export function isPlainObject(value: unknown): value is object {
  if (!isObject(value) || isProxy(value) || isArray(value) || isView(value)) return false;
  const prototype = getPrototypeOf(value);
  return prototype === null || (!isProxy(prototype) && getPrototypeOf(prototype) === null);
}

/** Remembers a secret, so that it is masked under other names and inside longer texts too. */
export function learnSecrets(value: unknown, name: string | undefined, depth: number = 2): void {
  if (typeof value === 'string' || typeof value === 'number') {
    const text = slice(toText(value), 0, SCRUBBED_LENGTH / 2);
    if (name === undefined || text.length < MIN_SECRET_LENGTH || !isSecretName(name)) return;
    if (some(secrets, (known) => known === text)) return;
    if (secrets.length >= MAX_SECRETS) secrets.length = MAX_SECRETS / 2;
    append(secrets, text);
  } else if (depth > 0 && isPlainObject(value)) {
    const keys = ownKeys(value);
    for (let index = 0; index < keys.length && index < 50; index++) {
      learnSecrets(ownValue(value, keys[index]!), toText(keys[index]), depth - 1);
    }
  }
}

function maskUrlPasswords(text: string): string {
  const parts = mapList(split(text, '://'), (part, index) => {
    const at = indexOf(part, '@');
    const colon = indexOf(part, ':');
    const slash = indexOf(part, '/');
    const hasPassword = index > 0 && colon >= 0 && colon < at && (slash < 0 || at < slash);
    return hasPassword ? slice(part, 0, colon + 1) + MASK + slice(part, at) : part;
  });
  return join(parts, '://');
}

/** Cuts each path that starts with `start` down to its last part. */
function shortenPaths(text: string, start: string, separator: string, lead: number): string {
  for (let at = indexOf(text, start); at >= 0; at = indexOf(text, start, at + 1)) {
    const from = at - lead;
    if (from < 0 || (from > 0 && !contains(`${PATH_ENDS}(=:/`, text[from - 1]!))) continue;
    let end = at;
    while (end < text.length && !contains(PATH_ENDS, text[end]!)) end++;
    text = `${slice(text, 0, from)}…${slice(text, lastIndexOf(text, separator, end - 1))}`;
  }
  return text;
}

function hidePaths(text: string): string {
  const { root } = settings;
  if (root !== undefined && root.length > 1) {
    text = replaceAll(replaceAll(text, `file://${root}`, '.'), root, '.');
    const second = indexOf(root, '/', 1);
    if (root[0] === '/' && second > 0)
      text = shortenPaths(text, slice(root, 0, second + 1), '/', 0);
  }
  text = shortenPaths(text, 'file:///', '/', 0);
  forEach(SYSTEM_FOLDERS, (folder) => (text = shortenPaths(text, `/${folder}/`, '/', 0)));
  return shortenPaths(text, ':\\', '\\', 1);
}

export function scrub(whole: string): string {
  let text = slice(whole, 0, SCRUBBED_LENGTH);
  forEach(secrets, (secret) => (text = replaceAll(text, secret, MASK)));
  return contains(text, '/') || contains(text, '\\') ? hidePaths(maskUrlPasswords(text)) : text;
}
