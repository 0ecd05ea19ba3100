/** `super(...)`, and its old-style form `Base.call(this, ...)`. */
import * as ts from 'typescript';
import { importedFrom } from './bindings.ts';
import { and, assign, hook, id, sequence, statement, temp, unnamed } from './emit.ts';
import { isSelf } from './locals.ts';
import type { Scope } from './scope.ts';
import type { Range } from './sites.ts';
import {
  isMember,
  isSuperCall,
  isThis,
  lastName,
  leftmost,
  looksLikeClass,
  nameOfMember,
  unwrap,
} from './syntax.ts';

const { factory } = ts;

const BASE_NAMES = /^_*(super_?|parent|base|superclass|superCtor)\d*$/i;

/** The base that a call in a constructor function runs, if it looks like one. */
export function oldStyleBase(node: ts.Node): ts.Expression | undefined {
  if (!ts.isCallExpression(node) || !node.arguments[0] || !isThis(unwrap(node.arguments[0])))
    return undefined;
  const callee = unwrap(node.expression);
  if (ts.isIdentifier(callee)) return /^_call_?super$/i.test(callee.text) ? callee : undefined;
  if (!isMember(callee) || !/^(call|apply)$/.test(nameOfMember(callee) ?? '')) return undefined;
  const name = lastName(callee.expression) ?? '';
  const isBase = looksLikeClass(name) || BASE_NAMES.test(name) || name === 'constructor';
  return isBase ? callee.expression : undefined;
}

export function isBaseCall(node: ts.Node, scope: Scope): boolean {
  if (isSuperCall(node)) return true;
  const inConstructor = scope.constructorFrame !== undefined && scope.fn?.node === scope.host;
  return inConstructor && scope.owner!.es5 && oldStyleBase(node) !== undefined;
}

function superSite(node: ts.Node | Range, scope: Scope, uncaught: boolean): number {
  return scope.file.sites.add('super', node, { owner: scope.owner!.site }, { uncaught });
}

/** Each argument is a step, and the last one starts the call. */
function observedCall(node: ts.CallExpression, site: number, scope: Scope): ts.Expression[] {
  const args = node.arguments.map((argument, index) => {
    const spread = ts.isSpreadElement(argument) ? argument : undefined;
    const value = spread?.expression ?? argument;
    const opens = index === node.arguments.length - 1 ? site : undefined;
    const facts = { name: lastName(value), owner: scope.owner!.site };
    const observed = hook(
      scope,
      'argument',
      scope.file.sites.add('argument', argument, facts, { opens }),
      scope.visit(value),
    );
    return spread ? factory.updateSpreadElement(spread, observed) : observed;
  });
  const [only] = node.arguments;
  const passesAll =
    node.arguments.length === 1 && ts.isSpreadElement(only!) && ts.isIdentifier(only.expression);
  if (args.length === 0 || passesAll) return [hook(scope, 'beginSuper', site), node];
  return [factory.updateCallExpression(node, node.expression, node.typeArguments, args)];
}

/** The call stays a statement of its own, since compilers put the field initializers right after it. */
export function rewriteSuperStatement(
  node: ts.ExpressionStatement,
  scope: Scope,
  uncaught: boolean,
  at: ts.Node | Range = node.expression,
): ts.Statement[] {
  const site = superSite(at, scope, uncaught);
  const parts = observedCall(unwrap(node.expression) as ts.CallExpression, site, scope);
  const call = factory.updateExpressionStatement(node, parts.pop()!);
  const end = hook(scope, 'endSuper', site, factory.createThis(), id(scope.constructorFrame!));
  return [...parts.map(statement), call, statement(end)];
}

function rewriteOldStyle(node: ts.CallExpression, scope: Scope): ts.Expression {
  const { sites, bindings } = scope.file;
  const frame = scope.constructorFrame!;
  const site = superSite(node, scope, false);
  sites.amend(scope.owner!.site, { from: importedFrom(leftmost(oldStyleBase(node)!), bindings) });
  const args = node.arguments.map((argument) =>
    isSelf(argument, scope) || ts.isSpreadElement(argument) ? argument : scope.visit(argument),
  );
  const begin = and(id(frame), hook(scope, 'beginSuper', site));
  const result = temp(scope);
  const last = args.at(-1)!;
  const plainArguments =
    args.every((argument, index) => argument === node.arguments[index]) || ts.isSpreadElement(last);
  if (!plainArguments)
    args[args.length - 1] = sequence(assign(id(result), unnamed(last)), begin, id(result));
  const call = factory.updateCallExpression(node, node.expression, node.typeArguments, args);
  const end = and(id(frame), hook(scope, 'endSuper', site, id(result), id(frame)));
  return sequence(...(plainArguments ? [begin] : []), assign(id(result), call), end, id(result));
}

export function rewriteBaseCall(node: ts.CallExpression, scope: Scope): ts.Expression {
  if (!isSuperCall(node)) return rewriteOldStyle(node, scope);
  if (scope.constructorFrame === undefined) return node;
  const site = superSite(node, scope, false);
  return hook(
    scope,
    'endSuper',
    site,
    sequence(...observedCall(node, site, scope)),
    id(scope.constructorFrame),
  );
}
