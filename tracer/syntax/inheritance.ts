/** What a file's text says of constructor functions and their bases. */
import * as ts from 'typescript';
import { Kind } from './kind.ts';
import {
  isAssignment,
  isMember,
  isNullish,
  lastName,
  nameOfMember,
  outermost,
  unwrap,
} from './nodes.ts';

/** `Base`, for `Base` and `Base.prototype`. */
function classIn(expression: ts.Expression | undefined): string | undefined {
  const node = expression && unwrap(expression);
  const isPrototype = !!node && isMember(node) && nameOfMember(node) === 'prototype';
  return node && lastName(isPrototype ? node.expression : node);
}

/**
 * The two names in what may link a class to its base: `inherits(Sub, Base)`, `Sub.prototype = new Base()`,
 * or `Sub.prototype = Object.create(Base.prototype)`.
 */
export function linkIn(
  node: ts.Node,
): [sub: string | undefined, base: string | undefined] | undefined {
  if (ts.isCallExpression(node)) {
    const { parent, arguments: args } = node;
    const isLink =
      args.length === 2 && (ts.isExpressionStatement(parent) || ts.isBinaryExpression(parent));
    return isLink ? [classIn(args[0]), classIn(args[1])] : undefined;
  }
  if (!isAssignment(node) || lastName(node.left) !== 'prototype') return undefined;
  const value = unwrap(node.right);
  const base = ts.isNewExpression(value)
    ? value.expression
    : ts.isCallExpression(value)
      ? value.arguments[0]
      : undefined;
  return [classIn(node.left), classIn(base)];
}

/** Whether code allows for a member to be missing: `!this.all`, `this.all ||= []`, `this.all === undefined`. */
export function allowsForMissing(member: ts.Node): boolean {
  const node = outermost(member);
  const { parent } = node;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === Kind.ExclamationToken;
  if (!ts.isBinaryExpression(parent) || parent.left !== node) return false;
  switch (parent.operatorToken.kind) {
    case Kind.BarBarToken:
    case Kind.BarBarEqualsToken:
    case Kind.QuestionQuestionToken:
    case Kind.QuestionQuestionEqualsToken:
      return true;
    case Kind.EqualsEqualsToken:
    case Kind.EqualsEqualsEqualsToken:
      return isNullish(parent.right);
    default:
      return false;
  }
}
