/**
 * Keeps the constructors that we write out of a class's text. A container that injects by parameter
 * names looks at the base only if the class has no constructor of its own.
 */
import {
  apply,
  contains,
  defineProperty,
  indexOf,
  lastIndexOf,
  replaceAll,
  slice,
  some,
} from '../builtins.ts';
import { IMPLICIT, MARKER } from '../protocol.ts';

/** A compiler has moved fields into it, so the class would have had one all the same. */
const SETS_FIELDS = ['this.', 'this[', '(this'];

function endOfBlock(text: string, open: number): number {
  for (let at = open, depth = 0; at < text.length; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === '}' && --depth === 0) return at + 1;
  }
  return text.length;
}

function withoutImplicitConstructors(text: string): string {
  for (let at = lastIndexOf(text, MARKER); at > 0; at = lastIndexOf(text, MARKER, at - 1)) {
    if (!contains(slice(text, at, at + 48), `:${IMPLICIT}`)) continue;
    const start = lastIndexOf(text, 'constructor', at);
    const open = indexOf(text, '{', start);
    const end = endOfBlock(text, open);
    const isOurs =
      start >= 0 && replaceAll(slice(text, start, open), ' ', '') === 'constructor()' && end > at;
    if (!isOurs || some(SETS_FIELDS, (use) => contains(slice(text, open, end), use))) continue;
    text = slice(text, 0, start) + slice(text, end);
    at = start;
  }
  return text;
}

export function hideImplicitConstructors(realm: object): void {
  const { prototype } = (realm as typeof globalThis).Function;
  const original = prototype.toString;
  const { toString } = {
    toString(this: unknown): string {
      return withoutImplicitConstructors(apply(original, this === toString ? original : this, []));
    },
  };
  try {
    defineProperty(prototype, 'toString', { value: toString });
  } catch {
    // The built-ins are frozen.
  }
}
