/** Fields that a compiler has already turned into calls, as in a package's or a build's output. */
import * as ts from 'typescript';
import { hook, tap } from './emit.ts';
import { markIfOriginallyOptional } from './field.ts';
import { isSelf } from './locals.ts';
import type { Scope } from './scope.ts';
import { lastName, literalKey, nameOfProperty, unwrap } from './syntax.ts';

const { factory } = ts;

const HELPERS = /^_+(publicField|defineProperty|define_property)\d*$/;
const TSC_DESCRIPTOR = 'enumerable,configurable,writable,value';

/** tsc's `{ enumerable: true, configurable: true, writable: true, value }`, in its very order. */
function tscValue(call: ts.CallExpression): ts.Expression | undefined {
  const descriptor = call.arguments[2];
  if (
    lastName(call.expression) !== 'defineProperty' ||
    !descriptor ||
    !ts.isObjectLiteralExpression(descriptor)
  )
    return undefined;
  const last = descriptor.properties.at(-1);
  const matches =
    descriptor.properties.map(({ name }) => nameOfProperty(name)).join() === TSC_DESCRIPTOR;
  return matches && ts.isPropertyAssignment(last!) ? last.initializer : undefined;
}

export function rewriteLoweredField(
  node: ts.ExpressionStatement,
  scope: Scope,
): ts.Statement | undefined {
  const call = node.expression;
  const { owner, fn, file } = scope;
  if (!ts.isCallExpression(call) || !fn || fn.node !== scope.host || !owner) return undefined;
  if (!(ts.isConstructorDeclaration(fn.node) || (owner.es5 && owner.setUp.has(fn.node))))
    return undefined;
  const [self, key] = call.arguments;
  const name = literalKey(key);
  const inDescriptor = tscValue(call);
  const isField = inDescriptor || HELPERS.test(lastName(call.expression) ?? '');
  if (name === undefined || !isField || !isSelf(self!, scope) || scope.thisUnready)
    return undefined;

  const value = inDescriptor ?? call.arguments[2];
  const bare = !value || ts.isVoidExpression(value);
  const callable = value && ts.isFunctionLike(unwrap(value));
  const site = file.sites.add('field', call, { name, owner: owner.site, bare, callable });
  markIfOriginallyOptional(site, scope);
  owner.members.push(site);
  const observe = (seen: ts.Expression): ts.Expression =>
    hook(scope, 'loweredField', site, seen, self!);
  const visited = value ? scope.visit(value) : factory.createVoidZero();
  // In tsc's descriptor an anonymous function is named "value", which has to stay so.
  const named =
    inDescriptor && callable
      ? factory.createPropertyAccessExpression(
          factory.createObjectLiteralExpression([
            factory.createPropertyAssignment('value', visited),
          ]),
          'value',
        )
      : visited;
  const observed = tap(scope, named, observe);
  const replace = (child: ts.Node): ts.Node =>
    child === value ? observed : ts.visitEachChild(child, replace, file.context);
  const third = inDescriptor ? (replace(call.arguments[2]!) as ts.Expression) : observed;
  return factory.updateExpressionStatement(
    node,
    factory.updateCallExpression(call, call.expression, call.typeArguments, [self!, key!, third]),
  );
}
