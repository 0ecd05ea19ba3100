/** Statements that need hooks of their own, beside those of their expressions. */
import * as ts from 'typescript';
import {
  always,
  asStatement,
  hook,
  isLoaded,
  makeWaitingEdits,
  putBefore,
  tap,
  hooksOf,
  untilOk,
} from '../hooks.ts';
import type { Scope } from '../scope.ts';
import {
  containsNode,
  isAnonymousDefinition,
  isMember,
  isThis,
  mayYieldAnonymousFunction,
  nameOfMember,
  privateNameOf,
  unwrap,
} from '../../syntax/nodes.ts';
import { observeAwait } from './await.ts';
import { pendingArguments } from './body.ts';
import { visitWithSite } from './chain.ts';
import { classOfThis } from './class-context.ts';
import { copiedMember, originOf } from './copy.ts';
import { collectPrefix, split } from './expression.ts';
import { forgetArguments, watchingArguments } from './passed.ts';
import { privateReader } from './path.ts';
import { asPattern, visitTargets } from './pattern.ts';
import { visit, visitChildren } from './visit.ts';
import { observeScan } from './whole-object.ts';

/** The name in `this.name`, if that is all that the expression is. */
function ownMemberName(expression: ts.Expression): string | undefined {
  const node = unwrap(expression);
  return isMember(node) && isThis(node.expression) ? nameOfMember(node) : undefined;
}

function visitReturnedMember(value: ts.Expression, scope: Scope): void {
  const site = visitWithSite(value, scope);
  const owner = classOfThis(scope);
  if (site === undefined || !owner) return;
  owner.returns.push([scope.fn.name!, site]);
  // Only the class's own code can look at `#db`, so the recorder gets a function for that.
  const name = privateNameOf(unwrap(value));
  if (name === undefined || owner.privates.get(name) !== 'field') return;
  const reader = privateReader([name], scope);
  putBefore(value, [untilOk(scope, 'keepReader', site, reader)], scope);
}

export function visitReturnValue(value: ts.Expression, scope: Scope): void {
  const { fn, file } = scope;
  const { frame, result } = file.names;
  // `this.db.query()` fails for want of `_db` if the getter is `return this._db`.
  const isOnly =
    fn.name !== undefined &&
    (value.parent.parent as Partial<ts.Block>).statements?.length === 1 &&
    value.parent.parent.parent === fn.node;
  if (isOnly && ownMemberName(value) !== undefined) visitReturnedMember(value, scope);
  else watchingArguments(scope, () => visit(value, scope));
  const keepsName = mayYieldAnonymousFunction(value);
  if (fn.exit === 'finally') {
    if (keepsName) putBefore(value, [`${result}=void 0`], scope);
    else file.editor.wrap(value, `(${result}=`, ')');
  } else if (fn.exit === 'explicit') {
    if (isAnonymousDefinition(value))
      putBefore(value, [`${frame}&&${hook(scope, 'exit', frame, undefined, fn.site)}`], scope);
    else tap(value, scope, { name: 'exit', site: frame, rest: [fn.site] });
  }
}

export function visitReturn(node: ts.ReturnStatement, scope: Scope): void {
  const { fn, file, mode } = scope;
  const { frame, result } = file.names;
  fn.hasReturn = true;
  if (node.expression) visitReturnValue(node.expression, scope);
  else if (fn.exit === 'finally') file.editor.surround(node, `${result}=void 0;`, '');
  else if (fn.exit === 'explicit')
    file.editor.surround(node, `${frame}&&${hook(scope, 'exit', frame, undefined, fn.site)};`, '');
  // CommonJS allows it at the top level.
  if (mode === 'top') file.editor.surround(node, `${always(scope, 'end')};`, '');
}

export function visitSimpleStatement(node: ts.Node, scope: Scope): void {
  if (watchingArguments(scope, () => visitChildren(node, scope))) forgetArguments(node, scope);
}

export function visitIf(node: ts.IfStatement, scope: Scope): void {
  const { expression, thenStatement, elseStatement } = node;
  if (watchingArguments(scope, () => visit(expression, scope))) forgetArguments(expression, scope);
  visit(thenStatement, scope);
  if (elseStatement) visit(elseStatement, scope);
  makeWaitingEdits(node, scope);
}

export function visitThrow(node: ts.ThrowStatement, scope: Scope): void {
  visit(node.expression, scope);
  tap(node.expression, scope, { name: 'throwing', site: 0, test: () => hooksOf(scope) });
}

export function visitCatch(node: ts.CatchClause, scope: Scope): void {
  const { file, fn, mode } = scope;
  visitChildren(node, scope);
  const name = node.variableDeclaration?.name;
  if (!name) file.editor.complete(node, file.names.error);
  const error = !name
    ? file.names.error
    : ts.isIdentifier(name)
      ? file.editor.copy(name)
      : undefined;
  const frame =
    mode === 'top' ? 'true' : fn.exit === 'none' || fn.isFrameless ? 0 : file.names.frame;
  const report = [
    `${isLoaded(scope)}&&${hook(scope, 'caught', frame, error, ...pendingArguments(scope))}`,
  ];
  for (const name of [file.names.pending, file.names.passed])
    if (fn.locals.has(name)) report.push(`${name}=void 0`);
  file.editor.prepend(node.block, asStatement(report, scope));
}

/** The statement before which hooks can stand, with any labels that `continue` needs on its loop. */
function withLabels(statement: ts.Node): ts.Node {
  while (ts.isLabeledStatement(statement.parent)) statement = statement.parent;
  return statement;
}

function visitInitializer(name: ts.Identifier, initializer: ts.Expression, scope: Scope): void {
  const whole = unwrap(initializer);
  const value = ts.isAwaitExpression(whole) ? whole.expression : initializer;
  const member = copiedMember(value);
  const origin = member && originOf(name, member, scope);
  if (!origin) return visit(initializer, scope);
  const site = visitWithSite(value, scope);
  if (site !== undefined) scope.fn.origins.set(name.parent, { ...origin, site });
  if (ts.isAwaitExpression(whole)) observeAwait(whole, scope, false);
}

export function visitDeclaration(node: ts.VariableDeclaration, scope: Scope): void {
  const { name, initializer, parent: list } = node;
  if (!ts.isIdentifier(name)) visit(name, scope);
  if (!initializer) return;
  if (ts.isIdentifier(name)) return visitInitializer(name, initializer, scope);
  const prefix = collectPrefix(scope, (prefix) =>
    split(initializer, scope, { prefix, quotedInErrors: true, pattern: asPattern(name) }),
  );
  const isFirst =
    ts.isVariableStatement(list.parent) &&
    (list as ts.VariableDeclarationList).declarations[0] === node;
  if (!isFirst) putBefore(initializer, prefix, scope);
  else if (prefix.length > 0)
    scope.file.editor.surround(list.parent, asStatement(prefix, scope), '');
}

export function visitEnumeration(node: ts.ForInOrOfStatement, scope: Scope): void {
  const { initializer, expression } = node;
  const prefix = collectPrefix(scope, (prefix) => {
    if (ts.isForOfStatement(node))
      return split(expression, scope, { prefix, quotedInErrors: true });
    visit(expression, scope);
    observeScan(expression, 'for-in', expression, scope);
  });
  if (ts.isVariableDeclarationList(initializer)) visit(initializer, scope);
  else visitTargets(initializer, scope);
  visit(node.statement, scope);
  // In `for (const x of x.list)`, the second `x` is the loop's own.
  const isOwn = (child: ts.Node): boolean => scope.file.bindings.resolve(child)?.scope === node;
  if (prefix.length === 0) return;
  if (containsNode(expression, isOwn)) putBefore(expression, prefix, scope);
  else scope.file.editor.surround(withLabels(node), asStatement(prefix, scope), '');
}
