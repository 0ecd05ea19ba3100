/** Matches the call by which an instrumented file announces itself, also once lowered or minified. */
const ANNOUNCEMENT = /__initrace\.file\(\s*["'`][0-9a-z]{14}["'`]/;

export function isInstrumented(code: string): boolean {
  return ANNOUNCEMENT.test(code);
}

/** Fourteen characters that depend on the file's name and text. */
export function fileId(filename: string, text: string): string {
  const all = `${filename}\n${text}`;
  let first = 0x811c9dc5;
  let second = all.length;
  for (let index = 0; index < all.length; index++) {
    const code = all.charCodeAt(index);
    first = Math.imul(first ^ code, 0x01000193);
    second = Math.imul(second + code, 0x85ebca6b) ^ (second >>> 13);
  }
  return [first, second].map((hash) => (hash >>> 0).toString(36).padStart(7, '0')).join('');
}
