/** What the visitors that follow a name share, and the code by which they call the recorder. */
import * as ts from 'typescript';
import type { FollowHooks } from '../../runtime/follow/hooks.ts';
import type { FollowHeader } from '../../runtime/follow/protocol.ts';
import { loaderName } from '../prologue.ts';
import type { FileContext } from '../scope.ts';
import type { DeferredEdits } from './deferred-edits.ts';
import type { FollowSites } from './sites.ts';

export interface Following {
  file: FileContext;
  header: FollowHeader;
  sites: FollowSites;
  edits: DeferredEdits;
}

type Hook = keyof FollowHooks;
type Argument = string | number | undefined;

const listOf = (args: Argument[]): string => args.filter((each) => each !== undefined).join(',');

/** A function may be turned into text and run where there are no hooks, or be called before its file runs. */
const isLoaded = ({ file }: Following): string =>
  file.isHoisted
    ? `typeof ${loaderName(file)}=="function"&&${loaderName(file)}()`
    : `typeof ${file.handle}=="object"`;

/** For an argument of another hook, which has made the test. */
export const plainCall = ({ file }: Following, hook: Hook, ...args: Argument[]): string =>
  `${file.handle}.follow.${hook}(${listOf(args)})`;

export const call = (following: Following, hook: Hook, ...args: Argument[]): string =>
  `${isLoaded(following)}&&${plainCall(following, hook, ...args)}`;

/** A declaration with an empty pattern runs a hook, and leaves a script's completion value alone. */
export const asDeclarator = (code: string): string => `{}=(${code},0)`;
export const asStatement = (code: string): string => `const ${asDeclarator(code)};`;

/** The code around a value that goes through a hook: `hook(first, value, ...rest)`. */
export function through(
  following: Following,
  hook: Hook,
  first: Argument,
  ...rest: Argument[]
): [before: string, after: string] {
  const hooks = `${isLoaded(following)}?${following.file.handle}.follow:{${hook}:(a,b)=>b}`;
  const tail = listOf(rest);
  return [`((${hooks}).${hook}(${first},`, `${tail && `,${tail}`}))`];
}

/** Runs a hook as a function's or a loop's body starts. */
export function atStartOf(body: ts.Node, code: string, { edits }: Following): void {
  if (!ts.isBlock(body)) {
    return ts.isStatement(body)
      ? edits.surround(body, asStatement(code), '')
      : edits.prefix(body, code);
  }
  const first = body.statements.find(
    (node) => !ts.isExpressionStatement(node) || !ts.isStringLiteral(node.expression),
  );
  const last = body.statements.at(-1);
  if (first) edits.surround(first, asStatement(code), '');
  else if (last) edits.surround(last, '', asStatement(code));
  else edits.add(body, (editor) => editor.prepend(body, asStatement(code)));
}
