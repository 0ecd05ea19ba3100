/** What an expression may give, and what an unset value does at a use. */
import * as ts from 'typescript';
import type { Use } from '../trace/format.ts';
import { Kind } from './kind.ts';
import { isLiteral, isLogical, isNullish, type Member, outermost, unwrap } from './nodes.ts';

/** An index into a list: hot, and never a field. */
export function hasNumericKey(node: Member): boolean {
  if (!ts.isElementAccessExpression(node)) return false;
  let key = unwrap(node.argumentExpression);
  for (; ts.isBinaryExpression(key); key = unwrap(key.left)) {
    const { kind } = key.operatorToken;
    if (kind !== Kind.PlusToken) return kind > Kind.PlusToken && kind <= Kind.CaretToken;
    if (ts.isNumericLiteral(key.right)) return true;
  }
  return (
    ts.isNumericLiteral(key) || ts.isPrefixUnaryExpression(key) || ts.isPostfixUnaryExpression(key)
  );
}

/** Whether a declaration is a constant that holds an array or object literal, or the result of `new`. */
export function holds(declaration: ts.Node | undefined, what: 'literal' | 'new'): boolean {
  if (!declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer)
    return false;
  if (!(declaration.parent.flags & ts.NodeFlags.Const)) return false;
  const { kind } = unwrap(declaration.initializer);
  return what === 'new'
    ? kind === Kind.NewExpression
    : kind === Kind.ArrayLiteralExpression || kind === Kind.ObjectLiteralExpression;
}

/** The value is in the engine's hands at once, and undefined or null makes it throw. */
export function throwsIfUnset({ usage, indirect }: Use): boolean {
  return (
    !indirect &&
    (usage === 'dereference' || usage === 'call' || usage === 'bind' || usage === 'assign')
  );
}

/** Undefined goes on silently, as text or as NaN. */
export function spoilsIfUnset({ usage, indirect }: Use): boolean {
  return !indirect && (usage === 'text' || usage === 'arithmetic');
}

export function mayBeNullish(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isBinaryExpression(node))
    return (
      isLogical(node) ||
      node.operatorToken.kind >= Kind.FirstAssignment ||
      node.operatorToken.kind === Kind.CommaToken
    );
  const isMade =
    ts.isNewExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isObjectLiteralExpression(node);
  return (
    isNullish(node) ||
    !(
      isMade ||
      isLiteral(node) ||
      ts.isTemplateExpression(node) ||
      ts.isPrefixUnaryExpression(node)
    )
  );
}

export function isArithmetic(node: ts.Node): boolean {
  if (!ts.isBinaryExpression(node)) return node.kind === Kind.TemplateExpression;
  return (
    !isLogical(node) &&
    node.operatorToken.kind !== Kind.CommaToken &&
    node.operatorToken.kind < Kind.FirstAssignment
  );
}

/** `now - last < 300` counts on NaN to fail the first time. */
export function isCompared(node: ts.Node): boolean {
  const { parent } = outermost(node);
  if (!ts.isBinaryExpression(parent)) return false;
  const { kind } = parent.operatorToken;
  return kind >= Kind.PlusToken && kind <= Kind.PercentToken
    ? isCompared(parent)
    : kind >= Kind.LessThanToken && kind <= Kind.ExclamationEqualsEqualsToken;
}

/** Whether an identifier stands for a value, in a place where it may be wrapped. */
export function isValueName(node: ts.Node): boolean {
  const parent = node.parent as ts.Node & Record<'name' | 'propertyName' | 'label', ts.Node>;
  const isName = parent.name === node || parent.propertyName === node || parent.label === node;
  // `export default Name` may export a type.
  return !isName && parent.kind !== Kind.ExportAssignment;
}
