/** Path arithmetic that also runs in a browser. */

function partsOf(path: string): string[] {
  const plain = path.startsWith('file://')
    ? decodeURIComponent(path.slice('file://'.length)).replace(/^\/(?=\w:)/, '')
    : path;
  const parts: string[] = [];
  for (const [index, part] of plain.split(/[\\/]/).entries()) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.' && (part !== '' || index === 0)) parts.push(part);
  }
  return parts;
}

export function isAbsolute(path: string): boolean {
  return /^([\\/]|\w:[\\/]|file:\/\/)/.test(path);
}

export function workingFolder(): string {
  return (globalThis as { process?: { cwd?(): string } }).process?.cwd?.() ?? '/';
}

/** The path as a trace holds it: relative to `root`, with forward slashes. */
export function tracePath(path: string, root: string): string {
  const parts = partsOf(path);
  if (!isAbsolute(path)) return parts.join('/');
  const base = partsOf(root);
  let shared = 0;
  while (shared < base.length && base[shared] === parts[shared]) shared++;
  return [...base.slice(shared).map(() => '..'), ...parts.slice(shared)].join('/');
}

/** A source map's source, as named from the file at `from`. */
export function sourcePath(source: string, from: string, root: string): string {
  if (isAbsolute(source)) return tracePath(source, root);
  // Bundlers name sources like webpack://app/./src/main.ts.
  const scheme = /^[\w-]+:\/\/[^/]*\//.exec(source);
  return tracePath(scheme ? source.slice(scheme[0].length) : `${from}/../${source}`, root);
}
