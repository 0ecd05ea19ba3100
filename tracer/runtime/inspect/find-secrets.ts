/**
 * Finds the secrets that a text gives away by their shape or their place. Scanners' pattern lists are
 * regular expressions, which the recorder cannot run: a match would change the program's `RegExp.$1`.
 */
import { charCodeAt, contains, indexOf, slice, some, split, toLowerCase } from '../builtins.ts';
import {
  count,
  isDigit,
  isLetter,
  isOneOf,
  isPlain,
  isSecret,
  isValue,
  looksRandom,
  suspicionOf,
  wordsOf,
} from './secret-names.ts';

type Offsets = { start: number; end: number } | undefined;
/** A value of the running program, or source text outside or inside quotes. */
type Context = 'value' | 'code' | 'literal';

const TOKEN_PREFIXES = split(
  'ghp_ gho_ ghu_ ghs_ ghr_ github_pat_ glpat- npm_ pypi- sk- sk_live_ sk_test_ rk_live_ rk_test_ ' +
    'whsec_ xoxb- xoxp- xoxa- xoxr- xoxs- xapp- AKIA ASIA AIza GOCSPX- ya29. SG. hf_ gsk_ hvs. ' +
    'dop_v1_ dckr_pat_ shpat_ shpss_ sq0atp- sq0csp- lin_api_ sntrys_ sbp_ glsa_ AGE-SECRET-KEY- eyJ',
  ' ',
);
const MIN_TOKEN_LENGTH = 20;
const MAX_CREDENTIALS_LENGTH = 2048;
const QUOTES = '"\'`';
const BLANKS = ' \t\r\n';
const ENDS = `${BLANKS}${QUOTES}\\<>`;

const isWordCode = (code: number): boolean =>
  isLetter(code) || isDigit(code) || code === 95 || code === 45;
const isAt = (text: string, at: number, part: string): boolean =>
  at >= 0 && slice(text, at, at + part.length) === part;

function skip(text: string, at: number, signs: string, words = false): number {
  while (
    at < text.length &&
    ((words && isWordCode(charCodeAt(text, at))) || contains(signs, text[at]!))
  )
    at++;
  return at;
}

function skipTo(text: string, at: number, signs: string): number {
  while (at < text.length && !contains(signs, text[at]!)) at++;
  return at;
}

function byShape(text: string, start: number, end: number): Offsets {
  const word = slice(text, start, end);
  if (word === '-----BEGIN') {
    const header = slice(text, end, skipTo(text, end, '-\n'));
    if (!contains(header, 'PRIVATE KEY')) return undefined;
    const body = skip(text, end + header.length, '-');
    // Code that only looks for the header has no key after it.
    if (skip(text, skip(text, body, `${ENDS}nr+,`), '+/:, ', true) - body < 16) return undefined;
    const footer = indexOf(text, '-----END', body);
    return { start: body, end: footer < 0 ? skip(text, body, `${BLANKS}\\+/=`, true) : footer };
  }
  if (text[end] === ' ' && isOneOf(word, ['Bearer', 'bearer', 'Basic'])) {
    const last = skip(text, end + 1, '.~+/=', true);
    const token = slice(text, end + 1, last);
    // "Basic authentication." is prose.
    const odd = count(slice(token, 1, -1), (code) => code < 97 && code !== 45);
    const isToken = token.length > 5 && (odd > 0 || (word !== 'Basic' && token.length > 15));
    return isToken ? { start: end + 1, end: last } : undefined;
  }
  if (isAt(text, start - 10, 'slack.com/services/') || isAt(text, start - 16, 'discord.com/api/w'))
    return { start: end + 1, end: skip(text, end, '/', true) };
  if (word.length < MIN_TOKEN_LENGTH && text[end] !== '.') return undefined;
  if (!some(TOKEN_PREFIXES, (prefix) => isAt(text, start, prefix))) return undefined;
  const token = slice(text, start, skip(text, end, '.', true));
  // `npm_config_registry` and `sk-folding-cube-child` are names.
  const isRandom =
    count(token, isDigit) > 0 ||
    looksRandom(token) ||
    !contains(slice(token, 8), word[2] === '-' ? '-' : '_');
  return token.length >= MIN_TOKEN_LENGTH && isRandom
    ? { start, end: start + token.length }
    : undefined;
}

/** `start` is just after `://`. A password can hold `/` and `@`, though it should not. */
function inUrl(text: string, start: number): Offsets {
  const near = slice(text, start, start + MAX_CREDENTIALS_LENGTH);
  const rest = contains(near, '@') ? slice(near, 0, skipTo(near, 0, ENDS)) : '';
  let at = indexOf(rest, '@');
  if (at < 0) return undefined;
  const query = skipTo(rest, at, '?,');
  for (let next = at; next < query; next++)
    if (rest[next] === '@' && rest[next - 1] !== '/') at = next;
  const colon = skipTo(rest, 0, ':/[');
  if (colon > at) return at >= 16 ? { start, end: start + at } : undefined;
  const port = skip(rest, colon + 1, '0123456789');
  // http://localhost:5173/@vite/client
  const isPort =
    port > colon + 1 &&
    rest[port] === '/' &&
    (rest[at - 1] === '/' || contains(slice(text, start - 8, start), 'http'));
  if (rest[colon] !== ':' || isPort) return undefined;
  // In `https://TOKEN:x-oauth-basic@host`, the user is the secret.
  const from = looksRandom(slice(rest, 0, colon)) ? 0 : colon + 1;
  return { start: start + from, end: start + at };
}

/** `name=value`, `"name": "value"`, `--name value`, and in code `name: string = 'value'`. */
function afterName(text: string, start: number, end: number, context: Context): Offsets {
  const isCode = context === 'code';
  let at = skip(text, skip(text, end, `${QUOTES}\\]`), ' ?');
  if (isAt(text, at, ': string =')) at += ': string '.length;
  const isFlag = isAt(text, start, '--') && text[end] === ' ' && text[at] !== '-';
  // `process.env.PASSWORD ?? 'fallback'`
  const isFallback = isAt(text, end, ' ?? ') || isAt(text, end, ' || ');
  if (isFallback) at = end + 3;
  else if (text[at] === '=' || text[at] === ':') at++;
  else if (!isFlag) return undefined;
  // `hidden ? 'password' : 'text'`, `password === 'x'`, `token => 'x'`
  if (
    isAt(text, start - 3, "? '") ||
    isAt(text, start - 3, '? "') ||
    contains('=>', text[at] ?? '=')
  )
    return undefined;
  const name = slice(text, start, end);
  const from = skip(text, at, isCode ? BLANKS : ' \\');
  const isQuoted = contains(QUOTES, text[from] ?? ' ');
  if (!isQuoted && (isCode || isFallback)) return undefined;
  const before = text[start - 1] ?? ' ';
  const isQuery = contains('?&', before) && isOneOf(toLowerCase(name), ['key', 'code', 'sig']);
  if (!isQuery && suspicionOf(name) === 'none') return undefined;
  const ends = isQuoted ? `${text[from]}\n` : before === ';' ? `;\n${QUOTES}` : `${ENDS}&;,`;
  const first = isQuoted ? from + 1 : from;
  let last = skipTo(text, first, ends);
  while (isQuoted && isCode && text[last - 1] === '\\' && text[last] === text[from])
    last = skipTo(text, last + 1, ends);
  const value = slice(text, first, last);
  // In minified code, the quotes in a regular expression make `t.token=f(e)` look like text.
  const isMinified = before === '.' || value.length < 4 || skipTo(value, 0, '(){}') < value.length;
  if (!isQuoted && context === 'literal' && isMinified) return undefined;
  // "password: must be longer", "Authorization: Bearer …"
  if (!isQuoted && text[at - 1] === ':' && text[last] === ' ' && isPlain(value)) return undefined;
  // `PASSWORD = 'password'` is a label.
  const found = isQuery
    ? !isPlain(value)
    : isSecret(name, value) &&
      value !== toLowerCase(name) &&
      (count(value, isDigit) > 0 || wordsOf(value) !== wordsOf(name));
  return found ? { start: first, end: last } : undefined;
}

const pairAt = (text: string, at: number): number =>
  (charCodeAt(text, at) << 7) | charCodeAt(text, at + 1);
const TOKEN_STARTS = new Uint8Array(1 << 14);
for (const prefix of TOKEN_PREFIXES) TOKEN_STARTS[pairAt(prefix, 0)] = 1;

const isQuoteCode = (code: number): boolean => code === 34 || code === 39 || code === 96;

/** Rules out most words by their neighbours alone: a run's sources have a million of them. */
function mayLeadToSecret(text: string, start: number, end: number, isCode: boolean): boolean {
  const first = text[start];
  const next = text[end];
  if (end - start >= MIN_TOKEN_LENGTH || first === '-' || text[start - 1] === '/') return true;
  if (next === '.') return TOKEN_STARTS[pairAt(text, start)] === 1;
  if (next === ' ') {
    if (text[end + 1] === '?' || text[end + 1] === '|') return true;
    if ((first === 'B' || first === 'b') && end - start > 4) return true;
  }
  let at = end;
  while (isQuoteCode(charCodeAt(text, at)) || text[at] === '\\' || text[at] === ']') at++;
  while (text[at] === ' ' || text[at] === '?') at++;
  if (text[at] !== '=' && text[at] !== ':') return false;
  if (!isCode) return true;
  do at++;
  while (charCodeAt(text, at) <= 32);
  // A quoted value, `://` or `: string =`.
  return isQuoteCode(charCodeAt(text, at)) || text[at] === '/' || text[at] === 's';
}

/** In source code, what follows a name is a secret only inside quotes. */
export function findSecrets(
  text: string,
  isSource: boolean,
  visit: (start: number, end: number) => void,
): void {
  let quote = 0;
  for (let at = 0; at < text.length;) {
    const code = charCodeAt(text, at);
    if (!isWordCode(code)) {
      if (code === 10 || code === quote) quote = 0;
      else if (quote === 0 && isQuoteCode(code)) quote = code;
      // What follows a backslash is escaped, as in '\nTOKEN=…'.
      at += isSource && code === 92 ? 2 : 1;
      continue;
    }
    let end = at + 1;
    while (isWordCode(charCodeAt(text, end))) end++;
    // A quote right after the name closes it: `'password': value`.
    const isCode = isSource && (quote === 0 || charCodeAt(text, end) === quote);
    if (!mayLeadToSecret(text, at, end, isCode)) {
      at = end;
      continue;
    }
    const span = isAt(text, end, '://')
      ? inUrl(text, end + 3)
      : (byShape(text, at, end) ??
        afterName(text, at, end, isCode ? 'code' : isSource ? 'literal' : 'value'));
    const value = span ? slice(text, span.start, span.end) : '';
    if (span && isValue(value) && !contains(value, '${')) {
      visit(span.start, span.end);
      // The scan goes on after the span, so it must know whether that is inside quotes.
      if (isCode && contains(QUOTES, text[span.start - 1]!))
        quote = charCodeAt(text, span.start - 1);
      at = span.end;
    } else at = end;
  }
}
