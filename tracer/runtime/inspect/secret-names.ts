/** Judges by its name whether a value is a secret. */
import {
  charCodeAt,
  contains,
  join,
  lastIndexOf,
  mapList,
  SafeMap,
  slice,
  some,
  split,
  toLowerCase,
} from '../builtins.ts';

/** Any value of a `password` is a secret; a `token` can be a lexer's, and a `key` a cache's. */
type Suspicion = 'any' | 'unless-plain' | 'if-random' | 'none';

// Matched against a name's words, as in " db password ". With no space in front, a word's end will do.
const list = (words: string): string[] => split(words, ',');
const SECRET = list(
  'password,passwd,passphrase,passcode,secret,apikey,accesskey,privatekey,secretkey,dbpass,' +
    ' pwd, otp, cvv, cvc, ssn, dsn, authorization, mnemonic, seed phrase,' +
    ' connection string, conn str, card number, credit card, auth header, api key, access key,' +
    ' private key, signing key, encryption key, master key, license key, account key, ssh key',
);
/** `dbPass` is one, and `passNode` is not. */
const SECRET_LAST = list('pass,pw,pin');
const AMBIGUOUS = list(
  'token, auth, credential, cred, cookie, jwt, bearer, salt, pepper, session id,sessionid, sid',
);
const RANDOM = list('key, signature, sig, hmac, session, pat');
/** `maxTokens` and `passwordLength` are about a secret, and are none. */
const HARMLESS_FIRST = list('max,min,num,total,is,has,use,show');
const HARMLESS_LAST = list(
  'length,count,size,limit,index,type,kind,mode,name,label,field,prefix,pattern,policy,method,' +
    'scheme,provider,algorithm,url,uri,endpoint,host,port,domain,path,file,dir,sock,ttl,timeout,' +
    'expiry,at,ms,age,round,enabled,required,error,message,hint,placeholder,version,user,username',
);
/** Every name of a secret holds one of these. */
export const SECRET_WORDS = mapList(
  list(join([SECRET, SECRET_LAST, AMBIGUOUS, RANDOM], ',')),
  (words) => slice(words, lastIndexOf(words, ' ') + 1),
);
const NO_VALUES = list(',undefined,null,NaN,true,false');

export const isDigit = (code: number): boolean => code >= 48 && code <= 57;
export const isLetter = (code: number): boolean => (code | 32) >= 97 && (code | 32) <= 122;
const isUpper = (code: number): boolean => code >= 65 && code <= 90;
export const isOneOf = (text: string, all: string[]): boolean => some(all, (one) => one === text);

export function count(text: string, matches: (code: number) => boolean): number {
  let total = 0;
  for (let at = 0; at < text.length; at++) if (matches(charCodeAt(text, at))) total++;
  return total;
}

/** `myAPIKeys2` gives " my api key ". */
export function wordsOf(name: string): string {
  let words = ' ';
  for (let start = 0, end = 1; end <= name.length; end++) {
    const last = charCodeAt(name, end - 1);
    const next = charCodeAt(name, end);
    const after = charCodeAt(name, end + 1);
    const isHump = isUpper(next) && (!isUpper(last) || (isLetter(after) && !isUpper(after)));
    if (!isLetter(last)) start = end;
    else if (isHump || !isLetter(next)) {
      const word = toLowerCase(slice(name, start, end));
      const isPlural = word.length > 3 && slice(word, -1) === 's' && slice(word, -2) !== 'ss';
      words += `${isPlural ? slice(word, 0, -1) : word} `;
      start = end;
    }
  }
  return words;
}

function judge(name: string): Suspicion {
  const words = wordsOf(name);
  const each = split(slice(words, 1, -1), ' ');
  const has = (all: string[]): boolean => some(all, (word) => contains(words, `${word} `));
  const last = each[each.length - 1]!;
  if (isOneOf(each[0]!, HARMLESS_FIRST) || isOneOf(last, HARMLESS_LAST)) return 'none';
  if (has(SECRET) || isOneOf(last, SECRET_LAST)) return 'any';
  if (has(AMBIGUOUS)) return 'unless-plain';
  return has(RANDOM) && !contains(words, ' public ') ? 'if-random' : 'none';
}

const verdicts = new SafeMap<string, Suspicion>();

export function suspicionOf(name: string): Suspicion {
  let verdict = verdicts.get(name);
  if (verdict === undefined) {
    // Computed keys can be countless.
    if (verdicts.size > 10_000) verdicts.clear();
    verdicts.set(name, (verdict = name.length > 100 ? 'none' : judge(name)));
  }
  return verdict;
}

export const isSecretName = (name: string): boolean =>
  suspicionOf(name) === 'any' || suspicionOf(name) === 'unless-plain';

/** Whether a string could be the name of a setting: `db.password`, `--api-key`. */
export const isName = (text: string): boolean =>
  text.length <= 64 &&
  count(text, (code) => isLetter(code) || code === 95 || (code >= 45 && code <= 58)) ===
    text.length;

/** A short word, number or sign, such as `include`, `same-origin`, `4096` or `=>`. */
export function isPlain(text: string): boolean {
  const letters = count(text, isLetter);
  const isWord = text === 'same-origin' || (text.length <= 10 && letters === text.length);
  return text.length < 4 || isWord || (text.length <= 10 && letters === 0);
}

export function looksRandom(text: string): boolean {
  if (text.length < 16 || contains(text, ' ') || contains(text, ':')) return false;
  const letters = count(text, isLetter);
  const capitals = count(text, isUpper);
  const isMixed = capitals > letters / 3 && capitals < letters;
  return letters > 0 && (isMixed || count(text, isDigit) > 2);
}

/** An unset value stays: `password=undefined` may be the very bug that the trace shows. */
export const isValue = (text: string): boolean => !isOneOf(text, NO_VALUES);

export function isSecret(name: string, text: string): boolean {
  switch (suspicionOf(name)) {
    case 'any':
      // `renderPass = 2`, `pin = 13`
      return isValue(text) && (text.length > 2 || count(text, isLetter) > 0);
    case 'unless-plain':
      return !isPlain(text);
    case 'if-random':
      return looksRandom(text);
    case 'none':
      return false;
  }
}
