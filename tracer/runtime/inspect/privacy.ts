/** Keeps secrets and absolute paths out of a trace, since traces get shared. */
import type { Site, SourceFile, Trace } from '../../trace/format.ts';
import { SOURCE_MASK } from '../../trace/masked-source.ts';
import {
  append,
  charCodeAt,
  contains,
  forEach,
  getPrototypeOf,
  indexOf,
  isArray,
  isObject,
  isView,
  mapList,
  ownKeys,
  replaceAll,
  SafeMap,
  SafeWeakMap,
  slice,
  some,
  stringify,
  toText,
} from '../builtins.ts';
import { findSecrets } from './find-secrets.ts';
import { hidePaths } from './hide-paths.ts';
import { ownValue } from './peek.ts';
import { isProxy } from './proxies.ts';
import { count, isDigit, isLetter, isOneOf, isSecret, suspicionOf } from './secret-names.ts';

export { isSecretName } from './secret-names.ts';

export const settings: { values: 'preview' | 'types'; root: string | undefined } = {
  values: 'preview',
  root: undefined,
};

export const MASK = '‹masked›';

/** A preview shows only the start of a text; a secret that begins there ends well before this. */
const SCRUBBED_LENGTH = 8192;
const MAX_SECRETS = 512;
const MAX_MEMBERS = 50;
const LITERALS = ['literal', 'fallback', 'operand'] as const;

const secrets: string[] = [];
let secretsLearned = 0;
/** Deno asks the user before it shows a variable. */
const { process } = ('Deno' in globalThis ? {} : globalThis) as { process?: { env?: object } };
const encodeForUrl = encodeURIComponent;
const variablesSeen = new SafeMap<string | symbol, { value: string; isHarmless: boolean }>();
let isEnvironmentStale = true;

export function isPlainObject(value: unknown): value is object {
  if (!isObject(value) || isProxy(value) || isArray(value) || isView(value)) return false;
  const prototype = getPrototypeOf(value);
  return prototype === null || (!isProxy(prototype) && getPrototypeOf(prototype) === null);
}

function remember(whole: string): void {
  const text = slice(whole, 0, SCRUBBED_LENGTH / 2);
  // A short number turns up by chance: `pin = 4096` must not hide every 4096.
  if (
    text.length < (count(text, isLetter) > 0 ? 4 : 6) ||
    isOneOf(text, secrets) ||
    contains(MASK, text)
  )
    return;
  if (secrets.length >= MAX_SECRETS) {
    secrets.length = MAX_SECRETS / 2;
    variablesSeen.clear();
  }
  const isAscii = count(text, (code) => code > 127) === 0;
  const forms = [text, slice(stringify(text), 1, -1), isAscii ? encodeForUrl(text) : text];
  forEach(forms, (form) => isOneOf(form, secrets) || append(secrets, form));
  secretsLearned++;
}

function learnText(text: string, name: string | undefined): void {
  if (name !== undefined && isSecret(name, text)) remember(text);
  // The password in a URL is still one after the program has parsed it out.
  if (text.length > 12 && text.length < SCRUBBED_LENGTH)
    findSecrets(text, false, (start, end) => remember(slice(text, start, end)));
}

/**
 * The environment is read again for each construction, since `dotenv` may have added to it. That is
 * slow, so between snapshots only the variables that are new, or may hold a secret or a URL, are read.
 */
function learnEnvironment(isThorough: boolean = true): void {
  isEnvironmentStale = false;
  const variables = ownValue(process, 'env');
  if (!isObject(variables) || isProxy(variables)) return;
  forEach(ownKeys(variables), (name) => {
    const seen = variablesSeen.get(name);
    if (seen?.isHarmless && !isThorough) return;
    const value = ownValue(variables, name);
    if (typeof value !== 'string' || name === 'PWD' || seen?.value === value) return;
    const isHarmless = !contains(value, '://') && suspicionOf(toText(name)) === 'none';
    variablesSeen.set(name, { value, isHarmless });
    learnText(value, toText(name));
  });
}

/** An item goes by its array's name, or by the flag before it: `['--password', 'x']`. */
export function nameOfItem(list: object, index: number, name?: string): string | undefined {
  const before = index > 0 ? ownValue(list, toText(index - 1)) : undefined;
  return typeof before === 'string' && before[0] === '-' ? before : name;
}

/** Remembers a secret, so that it is masked under other names and inside longer texts too. */
export function learnSecrets(value: unknown, name: string | undefined, depth: number = 3): void {
  isEnvironmentStale = true;
  if (typeof value === 'string' || typeof value === 'number') learnText(toText(value), name);
  else if (depth === 0 || !isObject(value) || isProxy(value)) return;
  else if (isArray(value)) {
    for (let at = 0; at < value.length && at < MAX_MEMBERS; at++)
      learnSecrets(ownValue(value, toText(at)), nameOfItem(value, at, name), depth > 1 ? 1 : 0);
  } else if (isPlainObject(value)) {
    const keys = ownKeys(value);
    for (let at = 0; at < keys.length && at < MAX_MEMBERS; at++)
      learnSecrets(ownValue(value, keys[at]!), toText(keys[at]), depth - 1);
  }
}

const isAlphanumeric = (code: number): boolean => isLetter(code) || isDigit(code);

/** The password `test` is not in "latest". */
function maskKnown(text: string, secret: string): string {
  for (let at = indexOf(text, secret); at >= 0; at = indexOf(text, secret, at + 1)) {
    const end = at + secret.length;
    const isInWord = some([at - 1, end], (next) => isAlphanumeric(charCodeAt(text, next)));
    if (secret.length < 8 && isInWord) continue;
    text = slice(text, 0, at) + MASK + slice(text, end);
    at += MASK.length - 1;
  }
  return text;
}

function maskFound(text: string, isSource: boolean, mask: (secret: string) => string): string {
  let result = '';
  let copied = 0;
  findSecrets(text, isSource, (start, end) => {
    result += slice(text, copied, start) + mask(slice(text, start, end));
    copied = end;
  });
  return result + slice(text, copied);
}

export function maskKnownSecrets(text: string): string {
  if (isEnvironmentStale) learnEnvironment(false);
  forEach(secrets, (secret) => (text = maskKnown(text, secret)));
  return text;
}

export function maskSecrets(text: string): string {
  return maskKnownSecrets(maskFound(text, false, () => MASK));
}

export function scrub(text: string): string {
  return hidePaths(maskSecrets(slice(text, 0, SCRUBBED_LENGTH)), settings.root);
}

/** Keeps every line and column, since the trace points into the text. */
function blankOut(secret: string): string {
  let blank = '';
  forEach(secret, (sign) => (blank += contains('\r\n', sign) ? sign : SOURCE_MASK));
  return blank;
}

const maskedFiles = new SafeWeakMap<SourceFile, { masked: SourceFile; secretsLearned: number }>();

/** The file's text gives no secret away. Those that the run learns are still masked in it. */
export function noteSearched(file: SourceFile): void {
  maskedFiles.set(file, { masked: file, secretsLearned: -1 });
}

/** Gives the same object for as long as the text stays the same, which spares a host encoding it again. */
export function maskFile(file: SourceFile): SourceFile {
  const earlier = maskedFiles.get(file);
  if (earlier?.secretsLearned === secretsLearned) return earlier.masked;
  let masked = earlier?.masked ?? file;
  let { text } = masked;
  if (!earlier) text = maskFound(text, true, (found) => (remember(found), blankOut(found)));
  // Only as a whole literal, as in `connect('hunter2')`: elsewhere the same letters are code.
  forEach(secrets, (secret) => {
    if (!contains(text, secret)) return;
    forEach('"\'`', (quote) => {
      text = replaceAll(text, quote + secret + quote, quote + blankOut(secret) + quote);
    });
  });
  if (text !== masked.text) masked = { ...file, text };
  maskedFiles.set(file, { masked, secretsLearned });
  return masked;
}

/** A site quotes the short literals that its code stores or compares with. */
function maskLiterals<Quoting extends Partial<Site>>(
  site: Quoting,
  name = site.name ?? '',
): Quoting {
  const { literal, fallback, operand, result, parameterUses, parameters } = site;
  if (!(literal ?? fallback ?? operand ?? result ?? parameterUses)) return site;
  const changes: Partial<Site> = {};
  forEach(LITERALS, (key) => {
    const literal = site[key];
    if (literal === undefined) return;
    const isText = literal[0] === '"';
    const value = isText ? slice(literal, 1, -1) : literal;
    const isNamed = isSecret(name, value) || isSecret(site.into ?? '', value);
    if (isNamed && (isText || isDigit(charCodeAt(literal, 0)))) {
      changes[key] = MASK;
      remember(value);
    } else if (isText) changes[key] = `"${maskSecrets(value)}"`;
  });
  if (result) changes.result = maskLiterals(result, name);
  if (parameterUses)
    changes.parameterUses = mapList(parameterUses, (use, at) =>
      maskLiterals(use, parameters?.[at]),
    );
  return { ...site, ...changes };
}

function maskTest<Item extends { test?: string }>(item: Item): Item {
  return item.test === undefined ? item : { ...item, test: maskSecrets(item.test) };
}

/** Masks what is no preview: the source text, the literals of sites and the names of tests. */
export function maskTrace(trace: Trace): Trace {
  learnEnvironment();
  const learnedBefore = secretsLearned;
  const sites = mapList(trace.sites, (site) => maskLiterals(site));
  return {
    ...trace,
    files: mapList(trace.files, maskFile),
    // One site's name can show a literal to be a secret that other sites and the source quote too.
    sites: secretsLearned === learnedBefore ? sites : mapList(sites, (site) => maskLiterals(site)),
    constructions: mapList(trace.constructions, maskTest),
    faults: mapList(trace.faults, maskTest),
    ...(trace.lateUses && { lateUses: mapList(trace.lateUses, maskTest) }),
  };
}

// A program may delete a variable once it has read it.
learnEnvironment();
