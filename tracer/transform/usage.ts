import * as ts from 'typescript';
import type { Usage } from '../trace/format.ts';
import { Kind } from './kind.ts';
import {
  containsNode,
  lastName,
  isSameFunction,
  isAssignment,
  isLogicalAssignment,
  isMember,
  isStep,
  nameOfMember,
  outermost,
  unwrap,
} from './syntax.ts';

const PREDICATE = /^(_?is[A-Z]|Boolean$)/;
const STATEMENTS_SEARCHED = 3;

function isNullish(node: ts.Expression): boolean {
  const inner = unwrap(node);
  if (ts.isIdentifier(inner)) return inner.text === 'undefined';
  return inner.kind === Kind.NullKeyword || ts.isVoidExpression(inner);
}

function binaryUsage(node: ts.Node, parent: ts.BinaryExpression): Usage | undefined {
  const isLeft = parent.left === node;
  if (isAssignment(parent)) {
    if (isLeft) return isLogicalAssignment(parent) ? 'test' : 'update';
    const unpacks =
      ts.isObjectLiteralExpression(parent.left) || ts.isArrayLiteralExpression(parent.left);
    return unpacks ? 'dereference' : undefined;
  }
  switch (parent.operatorToken.kind) {
    case Kind.AmpersandAmpersandToken:
      return isLeft ? 'condition' : usageOf(parent);
    case Kind.BarBarToken:
      return isLeft && usageOf(parent) !== 'condition' ? 'test' : usageOf(parent);
    case Kind.QuestionQuestionToken:
      return isLeft ? 'test' : usageOf(parent);
    case Kind.EqualsEqualsToken:
    case Kind.EqualsEqualsEqualsToken:
    case Kind.ExclamationEqualsToken:
    case Kind.ExclamationEqualsEqualsToken:
      return isNullish(isLeft ? parent.right : parent.left) ? 'test' : undefined;
    case Kind.InstanceOfKeyword:
      return isLeft ? 'test' : 'dereference';
    case Kind.InKeyword:
      return isLeft ? undefined : 'dereference';
    default:
      return undefined;
  }
}

/** In `const found = this.cache; if (!found) …`, the read is a probe all the same. */
function variableUsage({ name, parent: list }: ts.VariableDeclaration): Usage | undefined {
  if (!ts.isIdentifier(name)) return 'dereference';
  const siblings = (list.parent.parent as Partial<ts.Block> | undefined)?.statements ?? [];
  const at = siblings.findIndex((statement) => statement === list.parent);
  let first: ts.Node | undefined;
  const isUse = (node: ts.Node): boolean =>
    ts.isIdentifier(node) && node.text === name.text && !!(first = node);
  if (at >= 0)
    siblings
      .slice(at + 1, at + 1 + STATEMENTS_SEARCHED)
      .some((next) => containsNode(next, isUse, isSameFunction));
  const usage = first && !ts.isVariableDeclaration(first.parent) ? usageOf(first) : undefined;
  return usage === 'condition' || usage === 'test' || usage === 'optional' ? usage : undefined;
}

/** What the code around an expression does with its value. */
export function usageOf(expression: ts.Node): Usage | undefined {
  const node = outermost(expression);
  const { parent } = node;
  if (!parent) return undefined;
  if ((isMember(parent) || ts.isCallExpression(parent)) && parent.expression === node) {
    if (parent.questionDotToken) return 'optional';
    if (!isMember(parent)) return 'call';
    return nameOfMember(parent) === 'bind' ? 'bind' : 'dereference';
  }
  if (ts.isBinaryExpression(parent)) return binaryUsage(node, parent);
  if (isStep(parent)) return 'update';
  switch (parent.kind) {
    case Kind.IfStatement:
    case Kind.WhileStatement:
    case Kind.DoStatement:
      return 'condition';
    case Kind.ForStatement:
    case Kind.ConditionalExpression:
      return (parent as ts.ConditionalExpression).condition === node ? 'condition' : undefined;
    case Kind.PrefixUnaryExpression:
      return (parent as ts.PrefixUnaryExpression).operator === Kind.ExclamationToken
        ? 'condition'
        : undefined;
    case Kind.CallExpression:
      return PREDICATE.test(lastName((parent as ts.CallExpression).expression) ?? '')
        ? 'test'
        : undefined;
    case Kind.TypeOfExpression:
      return 'test';
    case Kind.NewExpression:
      return (parent as ts.NewExpression).expression === node ? 'dereference' : undefined;
    case Kind.TaggedTemplateExpression:
      return 'call';
    case Kind.ForOfStatement:
    case Kind.SpreadElement:
      return 'dereference';
    case Kind.VariableDeclaration:
      return variableUsage(parent as ts.VariableDeclaration);
    case Kind.ExpressionWithTypeArguments:
      return 'extends';
    default:
      return undefined;
  }
}
