import { homedir } from 'node:os';
import { basename, isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { realPathOf } from './files.ts';
import { installedAt, splitAtPackage } from './packages.ts';

let own: string | undefined;

/** initrace's dist/ folder, with a closing separator. Bundles lie as deep in it as this file does. */
export const ownFolder = (): string =>
  (own ??= fileURLToPath(new URL('../../../', import.meta.url)));

export const withForwardSlashes = (path: string): string =>
  sep === '/' ? path : path.replaceAll(sep, '/');

/** Yarn Plug'n'Play gives a package with peer dependencies a path of this form for each of their sets. */
const VIRTUAL = /[\\/]__virtual__[\\/][^\\/]+[\\/](\d+)(?=[\\/])/;

/** The path from `root`, with forward slashes. It runs for every file, and `relative` is slow. */
export function pathFrom(root: string, file: string): string {
  const real = file.replace(VIRTUAL, (_, depth: string) => `${sep}..`.repeat(Number(depth)));
  const isInside = real.startsWith(root + sep) && !/[\\/]\.{0,2}(?:[\\/]|$)/.test(real);
  return withForwardSlashes(isInside ? real.slice(root.length + 1) : relative(root, real));
}

export const isTypeScript = (file: string): boolean => /\.(?:[cm]?ts|tsx)$/.test(file);

/** Node cannot run such a file as it is written. */
export const needsLowering = (file: string): boolean => isTypeScript(file) || file.endsWith('.jsx');

export const isSourceFile = (file: string): boolean =>
  /\.(?:[cm]?[jt]s|[jt]sx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file);

/**
 * What a trace calls a file: its path from `root`. A package that is linked into node_modules from
 * a store elsewhere goes by its link, which tells nothing about this machine. So does one in a zip
 * file of Yarn's.
 */
export function tracePath(root: string, file: string): string {
  const path = pathFrom(root, file);
  const installed = splitAtPackage(path);
  const usual = installed && `node_modules/${installed.name}/${installed.rest}`;
  if (usual === path || (usual && path.includes('.zip/node_modules/'))) return usual;
  const link = installed && installedAt(installed.name, root);
  if (link) {
    const linked = `${link}/${installed.rest}`;
    if (realPathOf(linked) === file) return withForwardSlashes(relative(root, linked));
  }
  // On Windows, no relative path leads to another drive.
  return isAbsolute(path) ? basename(path) : path;
}

/** Takes the project's folder and the home folder out of a message that goes into a trace. */
export function withoutFolders(text: string, root: string): string {
  const replacements = [
    [`${pathToFileURL(root).href}/`, ''],
    [root + sep, ''],
    [homedir() + sep, `~${sep}`],
  ] as const;
  return replacements
    .filter(([folder]) => !folder.endsWith('//'))
    .reduce((result, [folder, short]) => result.replaceAll(folder, short), text);
}
