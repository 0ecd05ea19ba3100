import { homedir } from 'node:os';
import { basename, isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { realPathOf } from './files.ts';
import { installedAt, splitAtPackage } from './packages.ts';

/** initrace's dist/ folder, with a closing separator. Bundles lie as deep in it as this file does. */
export const ownFolder = (): string => fileURLToPath(new URL('../../../', import.meta.url));

export const withForwardSlashes = (path: string): string => path.replaceAll(sep, '/');

export const isTypeScript = (file: string): boolean => /\.(?:[cm]?ts|tsx)$/.test(file);

/** Node cannot run such a file as it is written. */
export const needsLowering = (file: string): boolean => isTypeScript(file) || file.endsWith('.jsx');

export const isSourceFile = (file: string): boolean =>
  /\.(?:[cm]?[jt]s|[jt]sx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file);

/**
 * What a trace calls a file: its path from `root`. A package that is linked into node_modules from
 * a store elsewhere goes by its link, which tells nothing about this machine.
 */
export function tracePath(root: string, file: string): string {
  const path = withForwardSlashes(relative(root, file));
  const installed = splitAtPackage(path);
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
