/** Matches the call by which an instrumented file announces itself, also once lowered or minified. */
const ANNOUNCEMENT = /__initrace\.load\(\s*["'`][0-9a-z]{14}["'`]/;

export function isInstrumented(code: string): boolean {
  return ANNOUNCEMENT.test(code);
}

/** Two hashes in a typed array, which keeps the engine from boxing them as it goes. */
function mix(hashes: Int32Array, text: string): void {
  let first = hashes[0]!;
  let second = hashes[1]!;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    first = Math.imul(first ^ code, 0x01000193);
    second = Math.imul((second + code) | 0, 0x85ebca6b | 0) ^ (second >>> 13);
  }
  hashes[0] = first;
  hashes[1] = second;
}

/** Fourteen characters that depend on the file's name and text. */
export function fileId(filename: string, text: string): string {
  const hashes = Int32Array.of(0x811c9dc5, filename.length + 1 + text.length);
  mix(hashes, `${filename}\n`);
  mix(hashes, text);
  return Array.from(hashes, (hash) => (hash >>> 0).toString(36).padStart(7, '0')).join('');
}
