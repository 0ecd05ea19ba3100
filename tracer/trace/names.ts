/** Named as classes are: a capital first, and not a CONSTANT. */
export function looksLikeClass(name: string): boolean {
  return /^_?[A-Z]([A-Z\d_$]*[a-z]|\d?$)/.test(name);
}
