/** `super(...)`, and its old-style form `Base.call(this, ...)`. */
import * as ts from 'typescript';
import { always, hook, isLoaded, local, type Prefix, putBefore, tap } from '../hooks.ts';
import type { Scope } from '../scope.ts';
import type { Range } from '../sites.ts';
import { isSuperCall, lastName, leftmost, unwrap } from '../../syntax/nodes.ts';
import { oldStyleBase } from '../../syntax/old-style.ts';
import { split } from './expression.ts';
import { visit } from './visit.ts';

export function isBaseCall(node: ts.Node, scope: Scope): boolean {
  if (isSuperCall(node)) return true;
  const inConstructor = scope.constructorFrame !== undefined && scope.fn.node === scope.host;
  return inConstructor && scope.owner!.es5 && oldStyleBase(node, scope.file.bindings) !== undefined;
}

export function isSuperStatement(node: ts.Node): node is ts.ExpressionStatement {
  return ts.isExpressionStatement(node) && isSuperCall(unwrap(node.expression));
}

export function superSite(node: ts.Node | Range, scope: Scope, uncaught: boolean): number {
  return scope.file.sites.add('super', node, { owner: scope.owner!.site }, { uncaught });
}

/** Each argument is a step, and the last one starts the call. Returns the hooks that go before it. */
function visitArguments(node: ts.CallExpression, site: number, scope: Scope): Prefix {
  const [only, second] = node.arguments;
  const passesAll =
    !second && (!only || (ts.isSpreadElement(only) && ts.isIdentifier(only.expression)));
  if (passesAll) return [always(scope, 'beginSuper', site)];
  for (const argument of node.arguments) {
    const value = ts.isSpreadElement(argument) ? argument.expression : argument;
    const opens = argument === node.arguments.at(-1) ? site : undefined;
    const facts = { name: lastName(value), owner: scope.owner!.site };
    visit(value, scope);
    tap(value, scope, {
      name: 'argument',
      site: scope.file.sites.add('argument', argument, facts, { opens }),
      test: () => isLoaded(scope),
    });
  }
  return [];
}

/** The call stays a statement of its own, since compilers put the field initializers right after it. */
export function visitSuperStatement(
  node: ts.ExpressionStatement,
  scope: Scope,
  uncaught: boolean,
): void {
  const site = superSite(node.expression, scope, uncaught);
  const before = visitArguments(unwrap(node.expression) as ts.CallExpression, site, scope);
  scope.fn.pending = undefined;
  const end = always(scope, 'endSuper', site, 'this', scope.constructorFrame);
  scope.file.editor.surround(node, before.map((code) => `${code};`).join(''), `${end};`);
}

function visitOldStyle(node: ts.CallExpression, scope: Scope): void {
  const { sites, bindings, editor } = scope.file;
  const frame = scope.constructorFrame!;
  const site = superSite(node, scope, false);
  const base = oldStyleBase(node, scope.file.bindings)!;
  sites.amendClass(scope.owner!.site, { from: bindings.importedFrom(leftmost(base)) });
  const prefix: Prefix = [];
  split(base, scope, { prefix, quotedInErrors: true });
  const { count } = editor;
  for (const argument of node.arguments) visit(argument, scope);
  const last = node.arguments.at(-1)!;
  if (editor.count === count || ts.isSpreadElement(last))
    prefix.push(`${frame}&&${hook(scope, 'beginSuper', site)}`);
  else tap(last, scope, { name: 'beginSuper', site });
  const result = local(scope, 'temp');
  editor.wrap(
    node,
    `(${result}=`,
    `,${frame}&&${hook(scope, 'endSuper', site, result, frame)},${result})`,
  );
  putBefore(node, prefix, scope);
}

export function visitBaseCall(node: ts.CallExpression, scope: Scope): void {
  if (!isSuperCall(node)) return visitOldStyle(node, scope);
  if (scope.constructorFrame === undefined) return;
  const site = superSite(node, scope, false);
  putBefore(node, visitArguments(node, site, scope), scope);
  tap(node, scope, {
    name: 'endSuper',
    site,
    rest: [scope.constructorFrame],
    test: () => isLoaded(scope),
  });
}
