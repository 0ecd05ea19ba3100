/** Places where the object is handed to other code. */
import * as ts from 'typescript';
import { accessOf, privateName } from './access.ts';
import { arrow, guarded, hook } from './emit.ts';
import { Kind } from './kind.ts';
import { isLocal, isParameter, isSelf, startsFromFreshObject } from './locals.ts';
import type { Scope } from './scope.ts';
import { hasEffects, isMember, lastName, unwrap } from './syntax.ts';

const STORING_METHODS = new Set(['push', 'unshift', 'add', 'set']);

/** `this`, or a parameter that may have been given it. */
export function mayBeTheObject(node: ts.Expression, scope: Scope): boolean {
  return isSelf(node, scope) || isParameter(unwrap(node), scope);
}

/** The `this` that an argument is, or that it holds as in `{ owner: this }`. */
function selfIn(argument: ts.Expression, scope: Scope): ts.Expression | undefined {
  const node = unwrap(argument);
  if (isSelf(node, scope)) return node;
  if (scope.thisUnready) return undefined;
  const values = ts.isObjectLiteralExpression(node)
    ? node.properties.filter(ts.isPropertyAssignment).map(({ initializer }) => initializer)
    : ts.isArrayLiteralExpression(node)
      ? node.elements
      : [];
  return values.map(unwrap).find((value) => isSelf(value, scope));
}

export interface Handover {
  site: number;
  object: ts.Expression;
  /** Runs just before the argument. Undefined if the call only borrows the object as its `this`. */
  hook: ts.Expression | undefined;
}

export function handoverOf(
  call: ts.CallExpression | ts.NewExpression,
  position: number,
  scope: Scope,
): Handover | undefined {
  const argument = call.arguments![position]!;
  const callee = unwrap(call.expression);
  const name = lastName(callee);
  const stores = isMember(callee) && STORING_METHODS.has(name ?? '');
  const stored = stores && mayBeTheObject(argument, scope) ? unwrap(argument) : undefined;
  const object = selfIn(argument, scope) ?? stored;
  if (!object || name === 'bind') return undefined;
  const receiver = isMember(callee) && !hasEffects(callee) ? callee.expression : undefined;
  const access = receiver && !ts.isOptionalChain(receiver) ? accessOf(receiver, scope) : undefined;
  const local = receiver && startsFromFreshObject(receiver, scope);
  const hints = { position, local, path: access?.path.length ? access.path : undefined };
  const site = scope.file.sites.add(
    'escape',
    call,
    { name, stores, owner: scope.owner?.site },
    hints,
  );
  if (position === 0 && (name === 'call' || name === 'apply'))
    return { site, object, hook: undefined };
  const root = access?.root;
  const holder = root && privateName(root) && (root as ts.PropertyAccessExpression).expression;
  const escape = hook(scope, 'escape', site, object, root && root, holder);
  return { site, object, hook: guarded(scope, escape) };
}

/** For `current = this`, where the variable outlives the function. */
export function variableEscape(node: ts.BinaryExpression, scope: Scope): ts.Expression | undefined {
  const variable = unwrap(node.left);
  const plain = node.operatorToken.kind === Kind.EqualsToken && ts.isIdentifier(variable);
  if (!plain || !mayBeTheObject(node.right, scope) || isLocal(variable, scope)) return undefined;
  if (!scope.file.bindings.names.has(variable.text)) return undefined;
  const facts = { name: variable.text, stores: true, owner: scope.owner?.site };
  const site = scope.file.sites.add('escape', node, facts, { variable: true });
  return guarded(scope, hook(scope, 'escape', site, unwrap(node.right), arrow([], variable)));
}
