/** A page's address can be a secret itself, as that of a password reset is. */
import { contains, slice, toLowerCase } from '../builtins.ts';
import { MASK } from './known-secrets.ts';
import { maskSecrets, secrets } from './privacy.ts';
import { count, isDigit, isLetter, isSecret, looksRandom } from './secret-names.ts';

/** Unlike `v2`, `page-12` and `2024-01-31`. */
function isToken(part: string): boolean {
  const letters = count(part, isLetter);
  const isWords =
    contains(part, '-') && count(part, isDigit) * 4 < letters && part === toLowerCase(part);
  const isCode =
    part.length >= 8 && letters > 1 && count(part, isDigit) > 1 && !contains(part, '-');
  return isCode || (looksRandom(part) && !isWords);
}

/** Masks the tokens in the path, query or fragment of an address, and remembers them. */
export function maskAddress(address: string): string {
  let before = '';
  let masked = '';
  let start = 0;
  for (let end = 0; end <= address.length; end++) {
    const sign = address[end] ?? '';
    if (!contains('/?#&=;', sign)) continue;
    const part = slice(address, start, end);
    // `/auth/sign-in` is a page, and `/token/a1b2` is not.
    const isNamed =
      isSecret(before, part) && (address[start - 1] === '=' || count(part, isDigit) > 0);
    const isHidden = isNamed || isToken(part);
    if (isHidden) secrets.add(part, true);
    masked += (isHidden ? MASK : part) + sign;
    before = part;
    start = end + 1;
  }
  return maskSecrets(masked);
}
