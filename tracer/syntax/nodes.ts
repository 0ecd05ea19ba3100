/** Small questions about syntax that several rewrites ask. */
import * as ts from 'typescript';
import { Kind } from './kind.ts';

export type Member = ts.PropertyAccessExpression | ts.ElementAccessExpression;
export type Invocation = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression;
type Wrapper = ts.Expression & { expression: ts.Expression };

export function isMember(node: ts.Node): node is Member {
  const { kind } = node;
  return kind === Kind.PropertyAccessExpression || kind === Kind.ElementAccessExpression;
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

export function unwrap(node: ts.Node): ts.Expression {
  while (isWrapper(node)) node = node.expression;
  return node as ts.Expression;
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
  if (node.kind !== Kind.BinaryExpression) return false;
  const { kind } = (node as ts.BinaryExpression).operatorToken;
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
  const passesOn = (node: ts.Node): boolean =>
    node.kind === Kind.BinaryExpression ||
    node.kind === Kind.ConditionalExpression ||
    node.kind === Kind.ArrayLiteralExpression ||
    isWrapper(node);
  const isAnonymous = (node: ts.Node): boolean => isAnonymousDefinition(node as ts.Expression);
  return passesOn(expression)
    ? containsNode(expression, isAnonymous, passesOn)
    : isAnonymous(expression);
}

export function isNullish(node: ts.Expression): boolean {
  const inner = unwrap(node);
  if (ts.isIdentifier(inner)) return inner.text === 'undefined';
  return (
    inner.kind === Kind.NullKeyword || (ts.isVoidExpression(inner) && isLiteral(inner.expression))
  );
}

export function isComma(node: ts.Node): boolean {
  return (node as Partial<ts.BinaryExpression>).operatorToken?.kind === Kind.CommaToken;
}

/** `&&`, `||` or `??`, whose right side may not run. */
export function isLogical({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  return (
    kind === Kind.AmpersandAmpersandToken ||
    kind === Kind.BarBarToken ||
    kind === Kind.QuestionQuestionToken
  );
}

/** A statement or member that may have siblings, unlike the body of an `if`. */
export function isInList({ parent }: ts.Node): boolean {
  return 'statements' in parent || 'members' in parent;
}

/** Where its first token starts. An earlier transformer's nodes have no place in the text. */
export function startOf(node: ts.Node, file: ts.SourceFile): number {
  if (node.pos < 0) return 0;
  let start = node.pos;
  while (file.text.charCodeAt(start) <= 32) start++;
  const first = file.text.charCodeAt(start);
  // Letters and `$` cannot start a comment.
  return first === 36 || (first >= 65 && first < 127) ? start : node.getStart(file);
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

/** The child through which long sums and chains nest, thousands deep. */
function deepChild(node: ts.Node): ts.Node | undefined {
  switch (node.kind) {
    case Kind.PropertyAccessExpression:
    case Kind.CallExpression:
    case Kind.ElementAccessExpression:
      return (node as Member).expression;
    case Kind.BinaryExpression:
      return (node as ts.BinaryExpression).left;
    default:
      return undefined;
  }
}

/** Searches `node` and below it, going into a child only if `enters` allows it. */
export function containsNode(
  node: ts.Node,
  matches: (node: ts.Node, parent?: ts.Node) => boolean | void,
  enters?: (node: ts.Node) => boolean,
): boolean {
  if (matches(node)) return true;
  if (node.kind <= Kind.LastToken) return false;
  let parent: ts.Node | undefined;
  let deep: ts.Node | undefined;
  const mayEnter = (child: ts.Node): boolean =>
    child.kind > Kind.LastToken && (!enters || enters(child));
  const inspect = (child: ts.Node): boolean =>
    child !== deep && (!!matches(child, parent) || (mayEnter(child) && searchIn(child)));
  const searchIn = (start: ts.Node): boolean => {
    const outerParent = parent;
    const outerDeep = deep;
    for (parent = start; ; parent = deep) {
      deep = deepChild(parent);
      if (ts.forEachChild(parent, inspect) || (deep && matches(deep, parent))) return true;
      if (!deep || !mayEnter(deep)) break;
    }
    parent = outerParent;
    deep = outerDeep;
    return false;
  };
  return searchIn(node);
}

export function isSameFunction({ kind }: ts.Node): boolean {
  switch (kind) {
    case Kind.FunctionDeclaration:
    case Kind.FunctionExpression:
    case Kind.ArrowFunction:
    case Kind.MethodDeclaration:
    case Kind.Constructor:
    case Kind.GetAccessor:
    case Kind.SetAccessor:
    case Kind.ClassDeclaration:
    case Kind.ClassExpression:
      return false;
    default:
      return true;
  }
}

export function hasSameThis(node: ts.Node): boolean {
  return node.kind === Kind.ArrowFunction || isSameFunction(node);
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

export function valueParameters(fn: ts.SignatureDeclaration): ts.ParameterDeclaration[] {
  return fn.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== 'this');
}

export function privateNameOf(node: ts.Node): string | undefined {
  const name =
    node.kind === Kind.PropertyAccessExpression && (node as ts.PropertyAccessExpression).name;
  return name && name.kind === Kind.PrivateIdentifier ? name.text : undefined;
}

export function decoratorNames(node: ts.Node): string[] | undefined {
  const names = (node as ts.ClassDeclaration).modifiers
    ?.filter(ts.isDecorator)
    .map(({ expression }) => {
      return lastName(ts.isCallExpression(expression) ? expression.expression : expression) ?? '';
    });
  return names?.length ? names : undefined;
}

/** The end of the code that runs whenever `node` does, unless something throws or leaves. */
export function endOfBranch(node: ts.Node): number {
  for (; node.parent; node = node.parent) {
    const { parent } = node;
    const isConditional =
      ts.isConditionalExpression(parent) ||
      ts.isIfStatement(parent) ||
      ts.isTryStatement(parent) ||
      ts.isCaseBlock(parent) ||
      ts.isIterationStatement(parent, false) ||
      ts.isOptionalChain(parent) ||
      ts.isBindingElement(parent) ||
      (ts.isBinaryExpression(parent) && isLogical(parent));
    if (isConditional || !isSameFunction(parent)) break;
  }
  return node.end;
}
