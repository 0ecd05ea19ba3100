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
  isSecretName,
  isValue,
  looksRandom,
  suspicionOf,
} from './secret-names.ts';

type Offsets = { start: number; end: number } | undefined;

const TOKEN_PREFIXES = split(
  'ghp_ gho_ ghu_ ghs_ ghr_ github_pat_ glpat- npm_ pypi- sk- sk_live_ sk_test_ rk_live_ rk_test_ ' +
    'whsec_ xoxb- xoxp- xoxa- xoxr- xoxs- xapp- AKIA ASIA AIza GOCSPX- ya29. SG. hf_ gsk_ hvs. ' +
    'dop_v1_ dckr_pat_ shpat_ shpss_ sq0atp- sq0csp- lin_api_ sntrys_ sbp_ glsa_ AGE-SECRET-KEY- eyJ',
  ' ',
);
/** `curl -u user:password` */
const USER_FLAGS = ['-u', '-U', '--user', '--proxy-user'];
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
    // A text that only names the header has no key after it.
    if (skip(text, skip(text, body, ENDS), '+/:, ', true) - body < 16) return undefined;
    const footer = indexOf(text, '-----END', body);
    return { start: body, end: footer < 0 ? skip(text, body, `${BLANKS}\\+/=`, true) : footer };
  }
  if (text[end] === ' ' && isOneOf(word, ['Bearer', 'bearer', 'Basic'])) {
    const last = skip(text, end + 1, '.~+/=', true);
    const token = slice(text, end + 1, last);
    // "Basic authentication." is prose.
    const odd = count(slice(token, 1, -1), (code) => code < 97 && code !== 45);
    const isCredential = token.length > 5 && (odd > 0 || (word !== 'Basic' && token.length > 15));
    return isCredential ? { start: end + 1, end: last } : undefined;
  }
  if (isAt(text, start - 10, 'slack.com/services/') || isAt(text, start - 16, 'discord.com/api/w'))
    return { start: end + 1, end: skip(text, end, '/', true) };
  if (isOneOf(word, USER_FLAGS) && contains(' =', text[end] ?? '.')) {
    const last = skipTo(text, skip(text, end + 1, QUOTES), ENDS);
    const colon = skipTo(text, end, ':');
    // `docker run -u 1000:1000`
    const isIds = skip(text, end + 1, '0123456789:') === last;
    return colon < last && !isIds && !isAt(text, colon, '://')
      ? { start: colon + 1, end: last }
      : undefined;
  }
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

/** Whether a URL's user is a token, and no name such as `git`. */
const isToken = (user: string): boolean =>
  user.length >= 16 || (user.length >= 8 && count(user, isDigit) > 0);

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
  if (colon > at) return isToken(slice(rest, 0, at)) ? { start, end: start + at } : undefined;
  const port = skip(rest, colon + 1, '0123456789');
  // http://localhost:5173/@vite/client
  const isPort =
    port > colon + 1 &&
    rest[port] === '/' &&
    (rest[at - 1] === '/' || contains(slice(text, start - 8, start), 'http'));
  if (rest[colon] !== ':' || isPort) return undefined;
  // In `https://TOKEN:x-oauth-basic@host`, the user is the secret.
  const from = isToken(slice(rest, 0, colon)) || colon + 1 === at ? 0 : colon + 1;
  return { start: start + from, end: start + at };
}

/** `name=value`, `"name": "value"` and `--name value`. */
function afterName(text: string, start: number, end: number): Offsets {
  let at = skip(text, skip(text, end, `${QUOTES}\\]`), ' ');
  const isFlag = isAt(text, start, '--') && text[end] === ' ' && text[at] !== '-';
  if (text[at] === '=' || text[at] === ':') at++;
  else if (!isFlag) return undefined;
  const name = slice(text, start, end);
  const before = text[start - 1] ?? ' ';
  const isQuery = contains('?&#', before) && text[end] === '=';
  const isKey = isQuery && isOneOf(toLowerCase(name), ['key', 'code', 'sig']);
  if (contains('=>', text[at] ?? '=') || (!isKey && suspicionOf(name) === 'none')) return undefined;
  const from = skip(text, at, ' \\');
  const isQuoted = contains(QUOTES, text[from] ?? ' ');
  const ends = isQuoted ? `${text[from]}\n` : before === ';' ? `;\n${QUOTES}` : `${ENDS}&;,`;
  const first = isQuoted ? from + 1 : from;
  const last = skipTo(text, first, ends);
  const value = slice(text, first, last);
  // "password: must be longer", "Authorization: Bearer …"
  if (!isQuoted && text[at - 1] === ':' && text[last] === ' ' && isPlain(value)) return undefined;
  // In an address, a `token` is no lexer's.
  const found = isKey ? !isPlain(value) : (isQuery && isSecretName(name)) || isSecret(name, value);
  return found ? { start: first, end: last } : undefined;
}

export function findSecrets(text: string, visit: (start: number, end: number) => void): void {
  for (let at = 0; at < text.length; at++) {
    if (!isWordCode(charCodeAt(text, at))) continue;
    let end = at + 1;
    while (isWordCode(charCodeAt(text, end))) end++;
    const span = isAt(text, end, '://')
      ? inUrl(text, end + 3)
      : (byShape(text, at, end) ?? afterName(text, at, end));
    const value = span ? slice(text, span.start, span.end) : '';
    const isFound = span && isValue(value) && !contains(value, '${');
    if (isFound) visit(span.start, span.end);
    at = (isFound ? span.end : end) - 1;
  }
}
