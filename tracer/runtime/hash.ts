import { charCodeAt, imul, toText } from './builtins.ts';

export type Key = string | symbol;

/** Hashes have 31 bits, so that no engine has to box them. */
export function mix(hash: number, word: number): number {
  const mixed = imul(hash ^ word, 0x9e3779b1);
  return (mixed ^ (mixed >>> 15)) >> 1;
}

/** Independent of `mix`, so that the two together have 62 bits. */
export function mixAgain(hash: number, word: number): number {
  const mixed = imul((hash + word) | 0, 0x85ebca6b);
  return (mixed ^ (mixed >>> 13)) >> 1;
}

export function hashKey(key: Key): number {
  const text = typeof key === 'string' ? key : toText(key);
  let hash = text.length;
  for (let index = 0; index < text.length; index++) hash = mix(hash, charCodeAt(text, index));
  return hash;
}
