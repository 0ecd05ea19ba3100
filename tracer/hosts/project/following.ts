/** Which files get the hooks that follow a name, for `initrace why`. */
import { ENVIRONMENT, parseFollowedName } from '../../trace/followed-name.ts';
import type { Follow } from '../../transform/options.ts';
import { isFile, readFileSync } from './files.ts';
import { createFilter, type Filter, type FilterOptions } from './filter.ts';

export type FollowFilter = (file: string) => Follow | undefined;

/** A package manager carries its own copies of packages. */
const IN_PACKAGE_MANAGER = /[\\/]node_modules[\\/](?:npm|yarn|pnpm)[\\/]/;

/** Whether some code could be about the name. dotenv sets variables that it never spells out. */
export function mentionTest(name: string): (code: string) => boolean {
  const { member, owner } = parseFollowedName(name);
  const word = new RegExp(`(?<![\\w$])${member.replaceAll('$', '\\$')}(?![\\w$])`);
  const mayBeVariable = owner === ENVIRONMENT || (!owner && member === member.toUpperCase());
  return (code) =>
    (code.includes(member) && word.test(code)) || (mayBeVariable && code.includes(ENVIRONMENT));
}

/** Every traced file follows the name. A package's file that mentions it does nothing else. */
export function createFollowFilter(
  scope: FilterOptions & { why?: string | undefined },
  isCode?: Filter,
): FollowFilter {
  const { why: name } = scope;
  if (name === undefined) return () => undefined;
  const isTraced = createFilter(scope, isCode);
  const mayBeTraced = createFilter({ ...scope, include: ['**'] }, isCode);
  const mentions = mentionTest(name);
  const decisions = new Map<string, Follow | undefined>();

  function decide(file: string): Follow | undefined {
    if (isTraced(file)) return { name: name! };
    const isCandidate = mayBeTraced(file) && !IN_PACKAGE_MANAGER.test(file) && isFile(file);
    return isCandidate && mentions(readFileSync(file, 'utf8'))
      ? { name: name!, only: true }
      : undefined;
  }

  return (file) => {
    if (!decisions.has(file)) decisions.set(file, decide(file));
    return decisions.get(file);
  };
}
