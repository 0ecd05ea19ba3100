/**
 * Members that hold nothing when they are passed to a call. The callee may cope, so the function only
 * remembers them for the length of the statement, in case that throws.
 *
 *     join(this.dir);  →  join(($t = this.dir, $t == null && ($a = passing(site, this, $a)), $t)); $a = undefined;
 */
import type ts from 'typescript';
import { asStatement, hook, hooksOf, local, pendingSlot, tap } from '../hooks.ts';
import type { Scope } from '../scope.ts';
import { isThis } from '../syntax.ts';
import type { Path } from './read.ts';

/** Visits a statement without others in it. `staysAfter`: the function goes on when it has ended. */
export function watchingArguments(
  statement: ts.Node,
  staysAfter: boolean,
  scope: Scope,
  visitIt: () => void,
): void {
  const { fn, file, mode } = scope;
  if (mode !== 'top' && (fn.exit !== 'finally' || fn.isFrameless)) return visitIt();
  fn.passedCount = 0;
  visitIt();
  if (fn.passedCount > 0 && staysAfter) {
    const clear = `${pendingSlot(scope, 'passed')}=void 0`;
    const code = mode === 'top' ? `${file.handle}&&(${clear})` : clear;
    file.editor.surround(statement, '', asStatement([code], scope));
  }
  fn.passedCount = undefined;
}

/** Leaves out `v.set(a.x, this.y)`, which is hot, and whose members have their values from the start. */
export function mayPassNothing(root: ts.Expression, path: Path, scope: Scope): boolean {
  const { fn, file, mode } = scope;
  const last = path.segments.at(-1);
  return (
    fn.passedCount !== undefined &&
    path.endsFree &&
    last!.use.usage === 'argument' &&
    last!.use.position !== undefined &&
    !last!.use.indirect &&
    path.segments.every(({ key }) => typeof key === 'string') &&
    !file.bindings.setFromStart.has(last!.key as string) &&
    (mode === 'top' || isThis(root) || file.bindings.resolve(root)?.from !== undefined)
  );
}

export function observePassed(site: number, root: string, path: Path, scope: Scope): void {
  const { node } = path.segments.at(-1)!;
  const [reader] = path.args.list(scope);
  scope.fn.passedCount!++;
  if (scope.mode === 'top') return tap(node, scope, { name: 'passingAtTop', site, rest: [root] });
  const [temp, passed] = [local(scope, 'temp'), local(scope, 'passed')];
  const note = `${passed}=${hook(scope, 'passing', site, root, passed, reader)}`;
  scope.file.editor.wrap(
    node,
    `(${temp}=`,
    `,${temp}==null&&${hooksOf(scope)}&&(${note}),${temp})`,
  );
}
