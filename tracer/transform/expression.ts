/**
 * The engine prints some expressions in its error messages: a callee, and whatever is iterated,
 * spread or destructured. Such a "printed" expression must keep its text, so its hooks go before it.
 */
import * as ts from 'typescript';
import { splitAssignment, splitDelete, splitStep } from './assignment.ts';
import { isLink, splitChain } from './chain.ts';
import { type Prefix, sequence } from './emit.ts';
import { rewriteElement } from './invocation.ts';
import type { Pattern } from './read.ts';
import type { Scope } from './scope.ts';
import { isBaseCall, rewriteBaseCall } from './super-call.ts';
import { isAssignment, isStep, isThis } from './syntax.ts';

const { factory } = ts;

export interface Tail {
  /** The expression's last member is written or deleted, not read. */
  target?: boolean;
  /** The expression's value is destructured into this. */
  pattern?: Pattern | undefined;
}

const NO_TAIL: Tail = {};

/** Rewrites an expression, and adds the hooks that must run just before it to `prefix`. */
export function split(
  node: ts.Expression,
  scope: Scope,
  prefix: Prefix,
  printed: boolean,
  tail: Tail = NO_TAIL,
): ts.Expression {
  if (isLink(node, scope) || isThis(node) || ts.isIdentifier(node))
    return splitChain(node, scope, prefix, printed, tail);
  if (isBaseCall(node, scope)) return rewriteBaseCall(node as ts.CallExpression, scope);
  if (isAssignment(node)) return splitAssignment(node, scope, prefix, printed);
  if (isStep(node)) return splitStep(node, scope, prefix, printed);
  if (ts.isDeleteExpression(node)) return splitDelete(node, scope, prefix);
  if (ts.isArrayLiteralExpression(node)) {
    const elements = node.elements.map((_, index) =>
      rewriteElement(node.elements, index, prefix, scope),
    );
    const same = elements.every((element, index) => element === node.elements[index]);
    return same ? node : factory.updateArrayLiteralExpression(node, elements);
  }
  if (ts.isYieldExpression(node) && node.asteriskToken && node.expression) {
    return factory.updateYieldExpression(
      node,
      node.asteriskToken,
      split(node.expression, scope, prefix, true),
    );
  }
  const first = firstOperand(node as ts.Expression);
  if (!printed || !first) return scope.visit(node as ts.Expression);
  const operand = (child: ts.Node): ts.Node =>
    ts.isExpression(child)
      ? split(child, scope, child === first ? prefix : undefined, true)
      : child;
  return ts.visitEachChild(node, operand, scope.file.context);
}

function firstOperand(node: ts.Expression): ts.Expression | undefined {
  if (ts.isBinaryExpression(node)) return node.left;
  return ts.isConditionalExpression(node) ? node.condition : undefined;
}

export function rewriteExpression(node: ts.Expression, scope: Scope): ts.Expression {
  const prefix: ts.Expression[] = [];
  const value = split(node, scope, prefix, false);
  return sequence(...prefix, value);
}
