/** The paths in a trace, which have forward slashes on every system. */

export const withoutEnding = (path: string): string => path.replace(/\.[cm]?[jt]sx?$/, '');

/** `./models` may mean `models.ts` or `models/index.ts`. Both give `/models`, and the root gives ''. */
export const stemOf = (path: string): string =>
  `/${withoutEnding(path)}`.replace(/\/(?:index)?$/, '');

export const folderOf = (path: string): string[] => path.split('/').slice(0, -1);

export function joined(from: string, specifier: string): string {
  const parts = folderOf(from);
  for (const part of specifier.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/');
}
