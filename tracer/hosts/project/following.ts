/** Which files get the hooks that follow a name, for `initrace why`. */
import { ENVIRONMENT, parseFollowedName } from '../../trace/followed-name.ts';
import type { Follow } from '../../transform/options.ts';
import { isFile, readFileSync, realPathOf } from './files.ts';
import { createFilter, isDependency, type Filter, type FilterOptions } from './filter.ts';

export type FollowFilter = (file: string) => Follow | undefined;

/** What runs the program is no part of it. A package manager carries its own copies of packages. */
const IN_TOOL =
  /[\\/]node_modules[\\/](?:npm|yarn|pnpm|vite|vitest|@vitest|jest(?:-[\w-]+)?|@jest|@babel|mocha)[\\/]/;
/** `target[key] = value`, as where a container injects or a model is filled. `list[i] = item` is not. */
const WRITES_BY_KEY = /[\w$)\]]\[(?![ijn]\]|\d)[\w$.]+\]\s*=[^=]|Object\.assign\(|Reflect\.set\(/;

/** Gives the hooks that a package's code needs, if it is traced for nothing else. */
export function packageFollower(name: string): (code: string) => Follow | undefined {
  const { member, owner } = parseFollowedName(name);
  const word = new RegExp(`(?<![\\w$])${member.replaceAll('$', '\\$')}(?![\\w$])`);
  return (code) => {
    if (code.includes(member) && word.test(code)) return { name, only: true };
    const mayWrite = owner === ENVIRONMENT ? code.includes(ENVIRONMENT) : member[0] !== '#';
    return mayWrite && WRITES_BY_KEY.test(code) ? { only: true } : undefined;
  };
}

/** `isCode` comes from a bundler or a test runner, which hands over only the program's files. */
export function createFollowFilter(
  scope: FilterOptions & { why?: string | undefined },
  isCode?: Filter,
): FollowFilter {
  const { why: name } = scope;
  if (name === undefined) return () => undefined;
  const isTraced = createFilter(scope, isCode);
  const mayBeTraced = createFilter({ ...scope, include: ['**'] }, isCode);
  const inPackage = packageFollower(name);
  const decisions = new Map<string, Follow | undefined>();
  // The thread of the module hooks has no arguments, but its first file is the entry.
  let entry = process.argv[1] && realPathOf(process.argv[1]);

  function decide(file: string): Follow | undefined {
    entry ||= file;
    if (isTraced(file)) return { name };
    if (!mayBeTraced(file) || IN_TOOL.test(file) || !isFile(file)) return undefined;
    const follow = inPackage(readFileSync(file, 'utf8'));
    // Most packages in a tool's process are the tool's own.
    const isInTool = !isCode && isDependency(scope.root, entry);
    return follow?.name === undefined && isInTool ? undefined : follow;
  }

  return (file) => {
    if (!decisions.has(file)) decisions.set(file, decide(file));
    return decisions.get(file);
  };
}
