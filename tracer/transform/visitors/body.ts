/**
 * Gives a function's body its frame.
 *
 *     { var $h = hooks, $f = $h.on && $h.enter(site, this), $r = $h;
 *       try { …; $r = undefined } finally { ($h.on || $r === $h) && $h.exit($f, $r, site) } }
 *
 * It never catches, since an error that is thrown again is reported at the wrong place.
 */
import * as ts from 'typescript';
import { type Argument, hook } from '../hooks.ts';
import { loaderName } from '../prologue.ts';
import type { LocalNames, Scope } from '../scope.ts';
import { containsNode, forEachBoundName, isSameFunction } from '../../syntax/nodes.ts';
import { privateReader } from './path.ts';
import { functionNames, lexicalNames } from '../../syntax/statements.ts';

/** Whether the statements mean the same inside `try`, where a function may not share its name. */
export function fitsInTry(
  statements: readonly ts.Statement[],
  parameters: readonly ts.ParameterDeclaration[],
): boolean {
  const functions = functionNames(statements);
  const names = lexicalNames(statements);
  const count = names.size + functions.length;
  for (const name of functions) names.add(name);
  let clashes = names.size < count || names.has('arguments');
  const check = ({ text }: ts.Identifier): void => void (clashes ||= names.has(text));
  for (const { name } of parameters) forEachBoundName(name, check);
  const isUnsafe = (node: ts.Node): boolean => {
    if (ts.isVariableDeclaration(node) && !(node.parent.flags & ts.NodeFlags.BlockScoped))
      forEachBoundName(node.name, check);
    // In sloppy code, a function in an inner block also sets the variable of that name, and so may `eval`.
    if (ts.isFunctionDeclaration(node) && node.name && !statements.includes(node)) check(node.name);
    return clashes || (ts.isIdentifier(node) && node.text === 'eval');
  };
  const isLabelled = (node: ts.Node): boolean =>
    ts.isLabeledStatement(node) &&
    containsNode(node, ts.isFunctionDeclaration, ts.isLabeledStatement);
  const hasClash = (node: ts.Node): boolean =>
    isLabelled(node) ||
    (functions.length > 0 && isSameFunction(node) && containsNode(node, isUnsafe, isSameFunction));
  return !clashes && !statements.some(hasClash);
}

/** What the exit and catch hooks need in order to look into the read that was under way. */
export function pendingArguments(scope: Scope): Argument[] {
  const { fn, file } = scope;
  if (scope.mode !== 'function') return [];
  const ifUsed = (role: keyof LocalNames): Argument =>
    fn.locals.has(file.names[role]) ? file.names[role] : undefined;
  return [
    ifUsed('pending'),
    ifUsed('root'),
    fn.readsThis ? 'this' : undefined,
    privateReader([...fn.privates], scope),
    ifUsed('outerRoot'),
    ifUsed('passed'),
  ];
}

/** The variables of a function whose body has been visited. `enter` gives its frame, if it has one. */
export function declarations(enter: string | undefined, scope: Scope): string {
  const { fn, file } = scope;
  const { hooks, frame, result, constructorFrame } = file.names;
  const loader = loaderName(file);
  const mayRunFirst = file.isHoisted && fn.node?.parent === file.source;
  const list = [
    mayRunFirst
      ? `${hooks}=typeof ${file.handle}=="object"?${file.handle}:typeof ${loader}=="function"&&${loader}()`
      : `${hooks}=typeof ${file.handle}=="object"&&${file.handle}`,
  ];
  if (enter) list.push(`${frame}=${enter}`);
  if (fn.exit === 'finally') list.push(`${result}=${hooks}`);
  for (const name of fn.locals) list.push(name === constructorFrame ? `${name}=${frame}` : name);
  return `var ${list.join(',')};`;
}

/** The code before and after the statements that the frame covers. */
export function frameAround(
  last: ts.Node | undefined,
  scope: Scope,
): [before: string, after: string] {
  const { fn, file } = scope;
  const { hooks, frame, result } = file.names;
  if (fn.exit === 'none') return ['', ''];
  if (fn.exit === 'explicit')
    return ['', `${frame}&&${hook(scope, 'exit', frame, undefined, fn.site)};`];
  const leaves =
    !!last && (!ts.isStatement(last) || ts.isReturnStatement(last) || ts.isThrowStatement(last));
  const exit = hook(
    scope,
    'exit',
    fn.isFrameless ? 0 : frame,
    result,
    fn.site,
    ...pendingArguments(scope),
  );
  return [
    'try{',
    `${leaves ? '' : `${result}=void 0`}}finally{(${hooks}.on||${result}===${hooks}&&${hooks})&&${exit}}`,
  ];
}

/** Puts code around the statements from `start` on, of which there may be none. */
export function enclose(
  block: ts.Block,
  start: number,
  before: string,
  after: string,
  { file }: Scope,
): void {
  const { statements } = block;
  if (start < statements.length) {
    if (after) file.editor.surround(statements.at(-1)!, '', after);
    if (before) file.editor.surround(statements[start]!, before, '');
  } else if (start > 0) file.editor.surround(statements[start - 1]!, '', before + after);
  else file.editor.prepend(block, before + after);
}
