/** Finds the file that an import means in a TypeScript project, where Node alone would not. */
import { dirname, extname, isAbsolute, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { foldersFrom, isFile } from './files.ts';
import { needsLowering } from './paths.ts';
import { tsconfigOf } from './tsconfig.ts';

const IMPLIED = ['.ts', '.tsx', '.js', '.jsx', '.json'];
const SOURCES_OF: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.js', '.jsx'],
  '.jsx': ['.tsx', '.jsx'],
  '.mjs': ['.mts', '.mjs'],
  '.cjs': ['.cts', '.cjs'],
};

/** The source for a path that lacks its extension, has that of the output, or names a folder. */
export function sourceAt(path: string): string | undefined {
  const extension = extname(path);
  const stem = path.slice(0, path.length - extension.length);
  const asFile = SOURCES_OF[extension]?.map((source) => stem + source) ?? [path];
  return [
    ...asFile,
    ...IMPLIED.map((implied) => path + implied),
    ...IMPLIED.map((implied) => join(path, `index${implied}`)),
  ].find(isFile);
}

export const isRelative = (specifier: string): boolean => /^\.\.?(?:[\\/]|$)/.test(specifier);

function aliasesOf(specifier: string, parent: string): string[] {
  try {
    return tsconfigOf(parent)?.candidatesFor(specifier) ?? [];
  } catch (error) {
    // A JavaScript program runs without its tsconfig.
    if (needsLowering(parent)) throw error;
    return [];
  }
}

/** Follows a path, or the `paths` and `baseUrl` of the importing file's tsconfig. */
export function resolveAsTypeScript(specifier: string, parent: string): string | undefined {
  if (isRelative(specifier) || isAbsolute(specifier)) {
    const isFolder = /(?:^|[\\/])\.{0,2}$/.test(specifier);
    return sourceAt(resolve(dirname(parent), specifier, isFolder ? 'index' : ''));
  }
  return aliasesOf(specifier, parent).map(sourceAt).find(Boolean);
}

/** As tsc does, leads `"imports": { "#db": "./dist/db.js" }`, or the package's own name, to src/db.ts. */
export function sourceOfOutput(
  path: string,
  specifier: string,
  parent: string,
): string | undefined {
  if (!needsLowering(parent) || isRelative(specifier) || isAbsolute(specifier)) return undefined;
  const tsconfig = tsconfigOf(parent);
  const { outDir, rootDir } = tsconfig?.compilerOptions ?? {};
  if (!tsconfig || !outDir) return undefined;
  const home = dirname(tsconfig.path);
  const output = resolve(home, outDir) + sep;
  if (!path.startsWith(output)) return undefined;
  // With no `rootDir`, the root is one of the folders that hold the importing file.
  const around = [...foldersFrom(dirname(parent))].filter((folder) => folder.startsWith(home));
  return (rootDir ? [resolve(home, rootDir)] : around.reverse())
    .map((root) => sourceAt(join(root, path.slice(output.length))))
    .find(Boolean);
}

/** Node's error names the path that a package's `exports`, `imports` or `main` led to. */
export function sourceOfMissing(
  error: unknown,
  specifier: string,
  parent: string,
): string | undefined {
  const { url, message = '' } = error as { url?: string; message?: string };
  const missing = url ?? /^Cannot find (?:module|package) '([^']+)'/.exec(message)?.[1] ?? '';
  const path = missing.startsWith('file:') ? fileURLToPath(missing) : missing;
  return isAbsolute(path) ? (sourceOfOutput(path, specifier, parent) ?? sourceAt(path)) : undefined;
}
