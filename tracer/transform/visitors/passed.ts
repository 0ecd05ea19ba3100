/**
 * Members that hold nothing when they are passed to a call. The callee may cope, so the function only
 * remembers them for the length of the statement, in case that throws.
 *
 *     join(this.dir);  →  join(($t = this.dir, $t == null && ($a = passing(site, this, $a)), $t)); $a = undefined;
 */
import * as ts from 'typescript';
import type { Use } from '../../trace/format.ts';
import { type Argument, asStatement, hook, hooksOf, local, pendingSlot, tap } from '../hooks.ts';
import type { Scope } from '../scope.ts';
import { isInvocation, isThis, outermost } from '../../syntax/nodes.ts';
import { type Path, reportsThrows } from './read.ts';

/** Visits code that holds no statement. Returns whether any of its arguments is watched. */
export function watchingArguments(scope: Scope, visitIt: () => void): boolean {
  const { fn } = scope;
  fn.passedCount = reportsThrows(scope) && !fn.isFrameless ? 0 : undefined;
  visitIt();
  const isWatched = !!fn.passedCount;
  fn.passedCount = undefined;
  return isWatched;
}

/** After a statement, or the test of an `if`, whose arguments are watched. */
export function forgetArguments(node: ts.Node, scope: Scope): void {
  const { file, mode } = scope;
  const slot = pendingSlot(scope, 'passed');
  const clear = mode === 'top' ? `${file.handle}&&(${slot}=void 0)` : `${slot}=void 0`;
  if (ts.isStatement(node)) file.editor.surround(node, '', asStatement([clear], scope));
  else file.editor.wrap(node, '[', `,${clear}][0]`);
}

export const isWatchedArgument = ({ usage, position, indirect }: Use, { fn }: Scope): boolean =>
  fn.passedCount !== undefined && usage === 'argument' && position !== undefined && !indirect;

/** Only a member that a class declares or assigns can be reported, and that class is here or imported. */
const mayBeDeclared = (name: string, root: ts.Expression, { file: { bindings } }: Scope): boolean =>
  !isThis(root) || bindings.members.has(name) || bindings.imports.length > 0;

/** Leaves out `v.set(a.x, this.y)`, which is hot, and whose members have their values from the start. */
export function mayPassNothing(root: ts.Expression, path: Path, scope: Scope): boolean {
  const { bindings } = scope.file;
  const last = path.segments.at(-1)!;
  return (
    path.endsFree &&
    isWatchedArgument(last.use, scope) &&
    path.segments.every(({ key }) => typeof key === 'string') &&
    !bindings.setFromStart.has(last.key as string) &&
    (path.segments.length > 1 || mayBeDeclared(last.key as string, root, scope)) &&
    (scope.mode === 'top' || isThis(root) || bindings.resolve(root)?.from !== undefined)
  );
}

/** In `read(file, this.options)`, a missing `file` is the likelier cause of a failure. */
function othersAreGiven(argument: ts.Node, { file }: Scope): string {
  const call = outermost(argument).parent;
  const others = isInvocation(call) ? ((call as ts.CallExpression).arguments ?? []) : [];
  return others
    .filter((other) => file.bindings.resolve(other)?.kind === 'parameter')
    .map((other) => `&&${file.editor.copy(other as ts.Identifier)}!==void 0`)
    .join('');
}

/** Code that remembers an argument, whose value is in the variable `value`, if that holds nothing. */
export function notePassed(
  argument: ts.Node,
  value: string,
  [site, root, reader]: Argument[],
  scope: Scope,
): string {
  scope.fn.passedCount!++;
  const slot = pendingSlot(scope, 'passed');
  const note = `${slot}=${hook(scope, 'passing', site, root, slot, reader)}`;
  return `${value}==null${othersAreGiven(argument, scope)}&&${hooksOf(scope)}&&(${note})`;
}

export function observePassed(site: number, root: string, path: Path, scope: Scope): void {
  const { node } = path.segments.at(-1)!;
  if (scope.mode === 'top') {
    scope.fn.passedCount!++;
    return tap(node, scope, { name: 'passingAtTop', site, rest: [root] });
  }
  const temp = local(scope, 'temp');
  const note = notePassed(node, temp, [site, root, ...path.args.list(scope)], scope);
  scope.file.editor.wrap(node, `(${temp}=`, `,${note},${temp})`);
}
