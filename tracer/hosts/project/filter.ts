import { dirname, extname, isAbsolute, relative, sep } from 'node:path';
import picomatch from 'picomatch';
import { realPathOf } from './files.ts';
import { installedAt, manifestOf, splitAtPackage } from './packages.ts';
import { isSourceFile, ownFolder, pathFrom, tracePath, withForwardSlashes } from './paths.ts';

export interface FilterOptions {
  /** The absolute folder that globs are relative to. */
  root: string;
  /** Packages, globs, files or folders to trace besides the project's own files. */
  include?: string[];
  /** Wins over `include`. */
  exclude?: string[];
}

export type Filter = (absolutePath: string) => boolean;

/** Package managers that do not live in a node_modules folder. */
const TOOL = /(?:^|\/)(?:\.yarn|corepack|share\/(?:nodejs|yarn)|\.pnp\.[^/]*js)(?:\/|$)/;
const NEVER_TRACED = new Set('npm yarn pnpm corepack tsx esbuild typescript initrace'.split(' '));

/** By file, since it is asked for each import. */
const dependencies = new Map<string, { root: string; answer: boolean }>();

/** Whether a file is somebody else's: installed, or part of a package manager. */
export function isDependency(root: string, file: string): boolean {
  const known = dependencies.get(file);
  if (known?.root === root) return known.answer;
  const path = pathFrom(root, file);
  const answer = splitAtPackage(path) !== undefined || TOOL.test(path);
  dependencies.set(file, { root, answer });
  return answer;
}

/** The package that a file belongs to: the folder that it is installed as, or else its manifest's name. */
export function packageOf(root: string, file: string): string | undefined {
  const installed = splitAtPackage(pathFrom(root, file));
  return installed?.name ?? manifestOf(file, ({ name }) => name)?.name;
}

/** Whether a file is the package, glob, file or folder that `pattern` names. */
export function createMatcher(root: string, pattern: string): Filter {
  const glob = withForwardSlashes(isAbsolute(pattern) ? relative(root, pattern) : pattern)
    .replace(/^\.\//, '')
    .replace(/\/$/, '');
  if (glob === '') return () => false;
  // The settings of a folder above give `../../packages/*/legacy`, which means what it would there.
  if (glob.startsWith('../') && dirname(root) !== root)
    return createMatcher(dirname(root), glob.slice(3));
  const isIn = (path: string): boolean => path === glob || path.startsWith(`${glob}/`);
  const matches = /^[\w@./-]+$/.test(glob) ? isIn : picomatch([glob, `${glob}/**`], { dot: true });
  // As in .gitignore, `*.test.ts` applies in every folder.
  const matchesName = /^[^/]*\*[^/]*\.[^/]*$/.test(glob) && picomatch(glob, { basename: true });
  const link = installedAt(glob, root);
  const linkedFolder = link && realPathOf(link);
  return (file) => {
    const path = tracePath(root, file);
    if (isIn(path) || matches(path)) return true;
    if (isDependency(root, file)) {
      const installed = splitAtPackage(path);
      if (installed && matches(`${installed.name}/${installed.rest}`)) return true;
    } else if (matchesName && matchesName(path)) return true;
    else if (packageOf(root, file) === glob) return true;
    return (
      linkedFolder !== undefined &&
      file.startsWith(linkedFolder + sep) &&
      !isDependency(linkedFolder, file)
    );
  };
}

/** A script in bin/ often has no extension. */
const runsInNode: Filter = (file) => isSourceFile(file) || extname(file) === '';

/** Decides which files are traced: the project's own, plus `include`, minus `exclude`. */
export function createFilter(
  { root, include = [], exclude = [] }: FilterOptions,
  isCode = runsInNode,
): Filter {
  const included = include.map((pattern) => createMatcher(root, pattern));
  const excluded = exclude.map((pattern) => createMatcher(root, pattern));
  const own = ownFolder();
  const decisions = new Map<string, boolean>();

  function decide(file: string): boolean {
    if (!isAbsolute(file) || file.startsWith(own)) return false;
    if (!isCode(file)) return false;
    if (isDependency(root, file)) {
      if (!included.some((matches) => matches(file))) return false;
      if (NEVER_TRACED.has(packageOf(root, file) ?? '')) return false;
    }
    return !excluded.some((matches) => matches(file));
  }

  return (file) => {
    if (!decisions.has(file)) decisions.set(file, decide(file));
    return decisions.get(file)!;
  };
}
