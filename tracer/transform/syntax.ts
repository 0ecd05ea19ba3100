/** Small questions about syntax that several rewrites ask. */
import * as ts from 'typescript';
import { Kind } from './kind.ts';

export type Member = ts.PropertyAccessExpression | ts.ElementAccessExpression;
export type Invocation = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression;
type Wrapper = ts.Expression & { expression: ts.Expression };

export function isMember(node: ts.Node): node is Member {
  return node.kind === Kind.PropertyAccessExpression || node.kind === Kind.ElementAccessExpression;
}

export function isInvocation({ kind }: ts.Node): boolean {
  return (
    kind === Kind.CallExpression ||
    kind === Kind.NewExpression ||
    kind === Kind.TaggedTemplateExpression
  );
}

/** Parentheses and type syntax, which do nothing when the program runs. */
export function isWrapper(node: ts.Node): node is Wrapper {
  switch (node.kind) {
    case Kind.ParenthesizedExpression:
    case Kind.NonNullExpression:
    case Kind.AsExpression:
    case Kind.SatisfiesExpression:
    case Kind.TypeAssertionExpression:
      return true;
    default:
      return false;
  }
}

export function unwrap(node: ts.Expression): ts.Expression {
  while (isWrapper(node)) node = node.expression;
  return node;
}

/** The node with the wrappers around it, as its real parent sees it. */
export function outermost(node: ts.Node): ts.Node {
  while (node.parent && isWrapper(node.parent)) node = node.parent;
  return node;
}

export function isThis(node: ts.Node): boolean {
  return node.kind === Kind.ThisKeyword;
}

export function isSuperCall(node: ts.Node): node is ts.CallExpression {
  return ts.isCallExpression(node) && node.expression.kind === Kind.SuperKeyword;
}

type Assignment = ts.BinaryExpression & { operatorToken: ts.AssignmentOperatorToken };

export function isAssignment(node: ts.Node): node is Assignment {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= Kind.FirstAssignment && kind <= Kind.LastAssignment;
}

export function isLogicalAssignment({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  return (
    kind === Kind.QuestionQuestionEqualsToken ||
    kind === Kind.BarBarEqualsToken ||
    kind === Kind.AmpersandAmpersandEqualsToken
  );
}

export function isStep(
  node: ts.Node,
): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return false;
  return node.operator === Kind.PlusPlusToken || node.operator === Kind.MinusMinusToken;
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return (
    (node as { modifiers?: ts.NodeArray<ts.Node> }).modifiers?.some((m) => m.kind === kind) ?? false
  );
}

/** A function or class that takes its name from where it stands, and loses it if wrapped. */
export function isAnonymousDefinition(node: ts.Expression): boolean {
  const inner = unwrap(node);
  if (ts.isArrowFunction(inner)) return true;
  return (ts.isFunctionExpression(inner) || ts.isClassExpression(inner)) && !inner.name;
}

/** Stack traces would call such a function after any variable that the expression is assigned to. */
export function mayYieldAnonymousFunction(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isBinaryExpression(node)) return [node.left, node.right].some(mayYieldAnonymousFunction);
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].some(mayYieldAnonymousFunction);
  if (ts.isArrayLiteralExpression(node)) return node.elements.some(mayYieldAnonymousFunction);
  return isAnonymousDefinition(node);
}

/** A value whose evaluation runs no code. */
export function isLiteral(node: ts.Expression): boolean {
  const inner = unwrap(node);
  if (ts.isPrefixUnaryExpression(inner)) return ts.isNumericLiteral(inner.operand);
  if (ts.isArrayLiteralExpression(inner)) return inner.elements.every(isLiteral);
  if (ts.isObjectLiteralExpression(inner)) return inner.properties.length === 0;
  const { kind } = inner;
  const keyword =
    kind === Kind.TrueKeyword || kind === Kind.FalseKeyword || kind === Kind.NullKeyword;
  return keyword || ts.isLiteralExpression(inner);
}

/** Named as classes are: a capital first, and not a CONSTANT. */
export function looksLikeClass(name: string): boolean {
  return /^_?[A-Z]([A-Z\d_$]*[a-z]|\d?$)/.test(name);
}

/** The key that a property name or an element access's argument spells out. */
export function literalKey(name: ts.Node | undefined): string | undefined {
  if (!name) return undefined;
  if (ts.isComputedPropertyName(name)) return literalKey(unwrap(name.expression));
  return ts.isStringLiteralLike(name) || ts.isNumericLiteral(name) ? name.text : undefined;
}

export function nameOfProperty(name: ts.Node | undefined): string | undefined {
  return name && ts.isMemberName(name) ? name.text : literalKey(name);
}

export function nameOfMember(node: Member): string | undefined {
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  return literalKey(unwrap(node.argumentExpression));
}

/** `b` for both `b` and `a.b`. */
export function lastName(node: ts.Expression): string | undefined {
  const inner = unwrap(node);
  if (ts.isIdentifier(inner)) return inner.text;
  if (ts.isBinaryExpression(inner) && inner.operatorToken.kind === Kind.CommaToken) {
    return lastName(inner.right);
  }
  return isMember(inner) ? nameOfMember(inner) : undefined;
}

/** `a` for `a.b().c`. */
export function leftmost(node: ts.Expression): ts.Expression {
  while (isWrapper(node) || isMember(node) || ts.isCallExpression(node)) node = node.expression;
  return node;
}

/** The name that a function or class gets from what it is assigned to. */
export function assignedName(node: ts.Node): string | undefined {
  const { parent } = outermost(node);
  if (!parent) return undefined;
  if (isAssignment(parent)) return lastName(parent.left);
  const named =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isPropertyDeclaration(parent) ||
    ts.isParameter(parent);
  return named ? nameOfProperty(parent.name) : undefined;
}

/** Searches below `node`, going into a child only if `enters` allows it. */
export function containsNode(
  node: ts.Node,
  matches: (node: ts.Node) => boolean,
  enters: (node: ts.Node) => boolean = () => true,
): boolean {
  const search = (child: ts.Node): boolean =>
    matches(child) || (enters(child) && !!ts.forEachChild(child, search));
  return matches(node) || !!ts.forEachChild(node, search);
}

export function isSameFunction(node: ts.Node): boolean {
  return !ts.isFunctionLike(node) && !ts.isClassLike(node);
}

export function hasSameThis(node: ts.Node): boolean {
  return ts.isArrowFunction(node) || isSameFunction(node);
}

/** Whether evaluating it could change a member. */
export function hasEffects(node: ts.Node): boolean {
  const acts = (child: ts.Node): boolean =>
    isInvocation(child) ||
    isAssignment(child) ||
    isStep(child) ||
    ts.isAwaitExpression(child) ||
    ts.isYieldExpression(child);
  return isSameFunction(node) && containsNode(node, acts, isSameFunction);
}

export function forEachBoundName(name: ts.BindingName, visit: (name: ts.Identifier) => void): void {
  if (ts.isIdentifier(name)) return visit(name);
  for (const element of name.elements) {
    if (ts.isBindingElement(element)) forEachBoundName(element.name, visit);
  }
}
