/** Expressions that a hook can evaluate a second time without the program noticing. */
import * as ts from 'typescript';
import type { PathKey } from '../runtime/protocol.ts';
import { Kind } from './kind.ts';
import type { ClassContext, Scope } from './scope.ts';
import { isMember, isThis, type Member, nameOfMember, unwrap } from './syntax.ts';

const MAX_COMPUTED_KEYS = 2;

/** An object, as a root to evaluate and members for the recorder to peek at. */
export interface Access {
  root: ts.Expression;
  path: PathKey[];
  keys: ts.Expression[];
}

/** An undeclared name could be a getter of the global object. */
export function isRepeatable(node: ts.Expression, { file }: Scope): boolean {
  if (!ts.isIdentifier(node)) return isThis(node);
  const binding = file.bindings.names.get(node.text);
  return binding ? binding.kind !== 'erased' : node.text === 'globalThis' || node.text === 'window';
}

/** Such a value is no object under construction, though it may lead to one. */
export function isFinished(node: ts.Expression, { file }: Scope): boolean {
  return ts.isIdentifier(node) && file.bindings.names.get(node.text)?.finished === true;
}

export function privateName(node: ts.Node): ts.PrivateIdentifier | undefined {
  return ts.isPropertyAccessExpression(node) && ts.isPrivateIdentifier(node.name)
    ? node.name
    : undefined;
}

export function declaringClass(name: ts.PrivateIdentifier, scope: Scope): ClassContext | undefined {
  let { owner } = scope;
  while (owner && !owner.privates.has(name.text)) owner = owner.outer;
  return owner;
}

export function isPrivateField(name: ts.PrivateIdentifier, scope: Scope): boolean {
  return declaringClass(name, scope)?.privates.get(name.text) === true;
}

/** A member's key, adding it to `keys` if it is computed. Undefined if it cannot be had twice. */
export function keyOf(node: Member, keys: ts.Expression[], scope: Scope): PathKey | undefined {
  const name = nameOfMember(node);
  if (name !== undefined) return name;
  return computedKey((node as ts.ElementAccessExpression).argumentExpression, keys, scope);
}

export function computedKey(
  node: ts.Expression,
  keys: ts.Expression[],
  scope: Scope,
): PathKey | undefined {
  const key = unwrap(node);
  const repeatable = ts.isIdentifier(key) && isRepeatable(key, scope);
  return repeatable && keys.length < MAX_COMPUTED_KEYS
    ? ((keys.push(key) - 1) as 0 | 1)
    : undefined;
}

export function accessOf(expression: ts.Expression, scope: Scope): Access | undefined {
  const node = unwrap(expression);
  if (!isMember(node))
    return isRepeatable(node, scope) ? { root: node, path: [], keys: [] } : undefined;
  const access = accessOf(node.expression, scope);
  if (!access) return undefined;
  const name = privateName(node);
  if (name) {
    const repeatable = access.path.length === 0 && isPrivateField(name, scope);
    return repeatable ? { root: node, path: [], keys: [] } : undefined;
  }
  const key = keyOf(node, access.keys, scope);
  return key === undefined ? undefined : { ...access, path: [...access.path, key] };
}

/** An index into a list: hot, and never a field. */
export function hasNumericKey(node: Member): boolean {
  return ts.isElementAccessExpression(node) && isNumeric(node.argumentExpression);
}

function isNumeric(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    if (kind === Kind.PlusToken) return isNumeric(node.left) || isNumeric(node.right);
    return kind > Kind.PlusToken && kind <= Kind.CaretToken;
  }
  return (
    ts.isNumericLiteral(node) ||
    ts.isPrefixUnaryExpression(node) ||
    ts.isPostfixUnaryExpression(node)
  );
}
