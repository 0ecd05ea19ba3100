/**
 * Only the start of an async function runs inside what called it.
 *
 *     await value  →  [await [value, pause][0], resume][0]
 */
import type * as ts from 'typescript';
import { hook, hooksOf, release } from '../hooks.ts';
import type { Scope } from '../scope.ts';
import { visit } from './visit.ts';

export function visitAwait(node: ts.AwaitExpression, scope: Scope, quotedInErrors: boolean): void {
  visit(node.expression, scope);
  observeAwait(node, scope, quotedInErrors);
}

/** After its operand has been visited. */
export function observeAwait(
  node: ts.AwaitExpression,
  scope: Scope,
  quotedInErrors: boolean,
): void {
  const { fn, file, mode } = scope;
  if (mode === 'inline') return;
  const hasFrame = mode === 'function' && fn.exit !== 'none' && !fn.isFrameless;
  const { frame } = file.names;
  const on = `${hooksOf(scope)}.on`;
  const pause = hasFrame ? `,${on}&&${hook(scope, 'pause', frame, fn.site)},${frame}=null` : '';
  // A waiting function keeps its variables alive.
  file.editor.wrap(node.expression, '[', `${pause},${release(scope)}][0]`);
  if (hasFrame && !quotedInErrors)
    file.editor.wrap(node, '([', `,${on}&&${hook(scope, 'resume')}][0])`);
}
