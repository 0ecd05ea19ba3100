/** The paths in a trace, which have forward slashes on every system. */
import { joinPaths } from '../trace/folders.ts';

export const withoutEnding = (path: string): string => path.replace(/\.[cm]?[jt]sx?$/, '');

/** `./models` may mean `models.ts` or `models/index.ts`. Both give `/models`, and the root gives ''. */
export const stemOf = (path: string): string =>
  `/${withoutEnding(path)}`.replace(/\/(?:index)?$/, '');

export const folderOf = (path: string): string[] => path.split('/').slice(0, -1);

export const joined = (from: string, specifier: string): string => joinPaths(from, '..', specifier);
