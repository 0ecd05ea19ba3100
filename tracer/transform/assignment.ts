/** Assignments, `++`, `--` and `delete`. */
import * as ts from 'typescript';
import {
  type Access,
  accessOf,
  declaringClass,
  hasNumericKey,
  isFinished,
  keyOf,
  privateName,
} from './access.ts';
import { assign, guarded, hook, id, type Prefix, sequence, tap, temp } from './emit.ts';
import { mayBeTheObject, variableEscape } from './escape.ts';
import { split } from './expression.ts';
import { Kind } from './kind.ts';
import { dependsOn, isParameter, isSelf, startsFromFreshObject } from './locals.ts';
import { asPattern, nameOfKey, slotOfKey, memberRange, privateRead } from './read.ts';
import type { Scope } from './scope.ts';
import {
  isAnonymousDefinition,
  mayYieldAnonymousFunction,
  isLogicalAssignment,
  isMember,
  leftmost,
  type Member,
  nameOfMember,
  unwrap,
} from './syntax.ts';

const { factory } = ts;

interface Write {
  /** The hook's arguments after the value. */
  site: number;
  receiver: ts.Expression[];
}

function writeOf(
  target: Member,
  access: Access,
  at: ts.Node,
  value: ts.Expression | undefined,
  scope: Scope,
  key = keyOf(target, access.keys, scope),
): Write | undefined {
  const escapes = !!value && mayBeTheObject(value, scope);
  if (key === undefined || (!escapes && access.path.length === 0 && isFinished(access.root, scope)))
    return undefined;
  const name = privateName(target);
  const onSelf = isSelf(target.expression, scope);
  const start = leftmost(target);
  const inputs = value
    ? ts.isElementAccessExpression(target)
      ? [value, target.argumentExpression]
      : [value]
    : [];

  const [first] = memberRange(target, scope);
  const site = scope.file.sites.add(
    'write',
    [first, Math.max(target.end, at.end, first)],
    {
      name: nameOfKey(key),
      owner: (name ? declaringClass(name, scope) : scope.owner)?.site,
      dependsOn: onSelf || isParameter(start, scope) ? dependsOn(inputs, at, scope) : undefined,
      flag: value && unwrap(value).kind === Kind.TrueKeyword,
    },
    {
      slot: slotOfKey(key),
      private: !!name,
      path: access.path.length > 0 ? access.path : undefined,
      escapes,
      local: escapes && startsFromFreshObject(target, scope),
    },
  );
  const { owner, fn } = scope;
  const setsUp = onSelf && typeof key === 'string' && fn && owner?.setUp.has(fn.node);
  if (setsUp && !(ts.isBinaryExpression(at) && isLogicalAssignment(at))) owner!.members.push(site);
  return { site, receiver: [access.root, ...access.keys] };
}

function watchedTarget(node: ts.Expression, scope: Scope): Member | undefined {
  const target = unwrap(node);
  return scope.observes && isMember(target) && !hasNumericKey(target) ? target : undefined;
}

function simpleWrite(
  node: ts.Expression,
  at: ts.Node,
  value: ts.Expression | undefined,
  scope: Scope,
): Write | undefined {
  const target = watchedTarget(node, scope);
  const access = target && accessOf(target.expression, scope);
  return access && writeOf(target, access, at, value, scope);
}

/** Keeps a receiver or a key that cannot be evaluated twice in a variable. */
function capturedWrite(
  node: ts.BinaryExpression,
  left: ts.Expression,
  scope: Scope,
): [ts.Expression, Write] | undefined {
  const target = watchedTarget(node.left, scope);
  if (!target || !scope.fn || !isMember(left)) return undefined;
  const start = leftmost(target);
  let access = accessOf(target.expression, scope);
  let object: ts.Expression = left.expression;
  if (!access) {
    if (
      target.expression === start ||
      !(ts.isIdentifier(start) ? accessOf(start, scope) : isSelf(start, scope))
    )
      return undefined;
    const name = temp(scope, true);
    object = factory.createParenthesizedExpression(assign(id(name), object));
    access = { root: id(name), path: [], keys: [] };
  }
  if (!ts.isElementAccessExpression(left)) {
    const write = writeOf(target, access, node, node.right, scope)!;
    return [factory.updatePropertyAccessExpression(left, object, left.name), write];
  }
  if (access.keys.length > 1) return undefined;
  const name = temp(scope, true);
  const key = nameOfMember(target) ?? ((access.keys.push(id(name)) - 1) as 0 | 1);
  const write = writeOf(target, access, node, node.right, scope, key)!;
  return [
    factory.updateElementAccessExpression(left, object, assign(id(name), left.argumentExpression)),
    write,
  ];
}

/** Runs hooks after `result`; a statement needs no variable to hold its value meanwhile. */
function afterwards(
  node: ts.Node,
  result: ts.Expression,
  writes: Write[],
  scope: Scope,
): ts.Expression {
  const observe = (write: Write, value?: ts.Expression): ts.Expression =>
    hook(scope, 'changed', write.site, value, ...write.receiver);
  if (node.parent && ts.isExpressionStatement(node.parent)) {
    return sequence(result, ...writes.map((write) => guarded(scope, observe(write))));
  }
  return writes.reduce((all, write) => tap(scope, all, (value) => observe(write, value)), result);
}

/** Leaves the targets of a destructuring as they are, and rewrites the defaults and keys among them. */
export function rewriteTargets(
  node: ts.Node,
  scope: Scope,
  found: (target: ts.Expression) => void = () => {},
): ts.Node {
  const { context } = scope.file;
  const inner = (child: ts.Node): ts.Node => rewriteTargets(child, scope, found);
  if (ts.isPropertyAssignment(node)) {
    return factory.updatePropertyAssignment(
      node,
      scope.visit(node.name),
      inner(node.initializer) as ts.Expression,
    );
  }
  if (ts.isShorthandPropertyAssignment(node)) return scope.visit(node);
  if (ts.isBinaryExpression(node)) {
    return factory.updateBinaryExpression(
      node,
      inner(node.left) as ts.Expression,
      node.operatorToken,
      scope.visit(node.right),
    );
  }
  const holdsTargets =
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isSpreadElement(node) ||
    ts.isSpreadAssignment(node);
  if (holdsTargets) return ts.visitEachChild(node, inner, context);
  if (ts.isExpression(node)) found(node);
  return node;
}

function splitDestructuring(
  node: ts.BinaryExpression,
  scope: Scope,
  prefix: Prefix,
  printed: boolean,
): ts.Expression {
  const writes: Write[] = [];
  const left = rewriteTargets(node.left, scope, (target) => {
    const write = printed ? undefined : simpleWrite(target, target, node.right, scope);
    if (write) writes.push(write);
  }) as ts.Expression;
  const right = split(node.right, scope, prefix, true, { pattern: asPattern(node.left) });
  return afterwards(
    node,
    factory.updateBinaryExpression(node, left, node.operatorToken, right),
    writes,
    scope,
  );
}

/** Writing to a private member throws until it is installed, which in its own constructor it always is. */
function checkPrivateTarget(node: ts.Expression, prefix: Prefix, scope: Scope): void {
  const target = watchedTarget(node, scope);
  if (!target || !privateName(target) || (scope.fn && ts.isConstructorDeclaration(scope.fn.node)))
    return;
  const access = accessOf(target.expression, scope);
  if (access?.path.length === 0) prefix?.push(privateRead(target, access.root, scope, 'assign'));
}

export function splitAssignment(
  node: ts.BinaryExpression,
  scope: Scope,
  prefix: Prefix,
  printed: boolean,
): ts.Expression {
  if (ts.isObjectLiteralExpression(node.left) || ts.isArrayLiteralExpression(node.left)) {
    return splitDestructuring(node, scope, prefix, printed);
  }
  const plain = node.operatorToken.kind === Kind.EqualsToken;
  const toMember = isMember(unwrap(node.left));
  let left = toMember ? split(node.left, scope, prefix, false, { target: plain }) : node.left;
  if (plain) checkPrivateTarget(node.left, prefix, scope);
  let right = scope.visit(node.right);
  let write = simpleWrite(node.left, node, node.right, scope);
  if (!write) [left, write] = capturedWrite(node, left, scope) ?? [left, undefined];
  const observe = (value: ts.Expression): ts.Expression =>
    hook(scope, 'wrote', write!.site, value, ...write!.receiver);
  // A logical assignment writes only if its right side runs.
  const isFunction = isAnonymousDefinition(right);
  const inside = isLogicalAssignment(node) || (printed && plain) || (isFunction && plain);
  if (write && inside) {
    const noted = hook(scope, 'wroteFunction', write.site, ...write.receiver);
    right = isFunction ? sequence(guarded(scope, noted), right) : tap(scope, right, observe);
  }
  const result = factory.updateBinaryExpression(node, left, node.operatorToken, right);
  if (printed || inside) return result;
  if (write && mayYieldAnonymousFunction(right) && !privateName(unwrap(node.left))) {
    return afterwards(node, result, [write], scope);
  }
  if (write) return tap(scope, result, observe, node);
  const escape = scope.observes && !scope.thisUnready && variableEscape(node, scope);
  if (escape) prefix?.push(escape);
  return result;
}

export function splitStep(
  node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression,
  scope: Scope,
  prefix: Prefix,
  printed: boolean,
): ts.Expression {
  if (!isMember(unwrap(node.operand))) return node;
  const operand = split(node.operand, scope, prefix, false);
  const result = ts.visitEachChild(node, () => operand, scope.file.context);
  const write = printed ? undefined : simpleWrite(node.operand, node, undefined, scope);
  return afterwards(node, result, write ? [write] : [], scope);
}

export function splitDelete(
  node: ts.DeleteExpression,
  scope: Scope,
  prefix: Prefix,
): ts.Expression {
  if (!isMember(unwrap(node.expression))) return node;
  return factory.updateDeleteExpression(
    node,
    split(node.expression, scope, prefix, false, { target: true }),
  );
}
