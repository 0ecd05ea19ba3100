/** Small questions about nodes, which need no type checker. */
import * as ts from 'typescript';

export const isTypeScript = (node: ts.Node): boolean => !(node.flags & ts.NodeFlags.JavaScriptFile);

export function modifierOf(node: ts.Node, kind: ts.SyntaxKind): ts.Modifier | undefined {
  return ts.canHaveModifiers(node)
    ? ts.getModifiers(node)?.find((modifier) => modifier.kind === kind)
    : undefined;
}

export const isStatic = (node: ts.Node): boolean =>
  ts.isClassStaticBlockDeclaration(node) || !!modifierOf(node, ts.SyntaxKind.StaticKeyword);

export const decoratorsOf = (node: ts.Node): readonly ts.Decorator[] =>
  (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];

/** Parentheses and type syntax, which do not change a value. */
const isWrapper = (node: ts.Node): node is ts.ParenthesizedExpression =>
  ts.isParenthesizedExpression(node) ||
  ts.isAssertionExpression(node) ||
  ts.isNonNullExpression(node) ||
  ts.isSatisfiesExpression(node);

export const unwrap = (node: ts.Node): ts.Node =>
  isWrapper(node) ? unwrap(node.expression) : node;

/** The node with the wrappers around it. */
export const wrapped = (node: ts.Node): ts.Node =>
  isWrapper(node.parent) ? wrapped(node.parent) : node;

export const isThis = (node: ts.Node): boolean => unwrap(node).kind === ts.SyntaxKind.ThisKeyword;

/** `a` or `a.b.c`. */
export const isEntityName = (node: ts.Node): boolean =>
  ts.isIdentifier(node) || (ts.isPropertyAccessExpression(node) && isEntityName(node.expression));

export const isAccess = (node: ts.Node): node is ts.AccessExpression =>
  ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);

const literalText = (node: ts.Node): string | undefined =>
  ts.isStringLiteralLike(node) || ts.isNumericLiteral(node) ? node.text : undefined;

/** The member that `x.name` or `x['name']` reaches. */
export const accessedName = (node: ts.AccessExpression): string | undefined =>
  ts.isPropertyAccessExpression(node) ? node.name.text : literalText(node.argumentExpression);

/** A member's name. One that is computed goes by its text, such as `[key]`. */
export function nameOf({ name }: { name?: ts.Node }): string | undefined {
  if (!name) return undefined;
  if (ts.isComputedPropertyName(name)) return literalText(name.expression) ?? name.getText();
  return ts.isMemberName(name) ? name.text : literalText(name);
}

/** The name of an instance's member in a destructuring pattern. */
export const boundName = (element: ts.BindingElement): string | undefined =>
  nameOf({ name: element.propertyName ?? element.name });

/** The node and everything in it, in the order of the text. */
export function descendants(root: ts.Node): ts.Node[] {
  const nodes: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    nodes.push(node);
    ts.forEachChild(node, visit);
  };
  visit(root);
  return nodes;
}

export const contains = (outer: ts.Node, inner: ts.Node): boolean =>
  ts.findAncestor(inner, (node) => node === outer) !== undefined;

/** The function, field or static block that gives `this` its meaning at a node. */
export const thisContainerOf = (node: ts.Node): ts.Node | undefined =>
  ts.findAncestor(
    node.parent,
    (outer) =>
      (ts.isFunctionLike(outer) && !ts.isArrowFunction(outer)) ||
      ts.isPropertyDeclaration(outer) ||
      ts.isClassStaticBlockDeclaration(outer),
  );

export const isAssignment = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) &&
  node.operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
  node.operatorToken.kind <= ts.SyntaxKind.LastAssignment;

/** `set` for `x = 1` and `[x] = list`; `update` for `x += 1`, `x++` and `delete x`. */
export function writeTo(target: ts.Node): 'set' | 'update' | undefined {
  const node = wrapped(target);
  const { parent } = node;
  if (isAssignment(parent) && parent.left === node) {
    return parent.operatorToken.kind === ts.SyntaxKind.EqualsToken ? 'set' : 'update';
  }
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    const { PlusPlusToken, MinusMinusToken } = ts.SyntaxKind;
    return [PlusPlusToken, MinusMinusToken].includes(parent.operator) ? 'update' : undefined;
  }
  if (ts.isDeleteExpression(parent)) return 'update';
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) {
    return parent.initializer === node ? 'set' : undefined;
  }
  const isInPattern =
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    (ts.isPropertyAssignment(parent) && parent.initializer === node);
  return isInPattern ? writeTo(parent) : undefined;
}

export const isInvocation = (node: ts.Node): node is ts.CallExpression | ts.NewExpression =>
  ts.isCallExpression(node) || ts.isNewExpression(node);

/** The call or `new` of which the node is an argument. */
export function callTaking(argument: ts.Node): ts.CallExpression | ts.NewExpression | undefined {
  const node = wrapped(argument);
  return isInvocation(node.parent) && node.parent.expression !== node ? node.parent : undefined;
}

/** The name of the method in `node.name(…)`. */
export function methodCalledOn(receiver: ts.Node): string | undefined {
  const node = wrapped(receiver);
  const { parent } = node;
  if (!isAccess(parent) || parent.expression !== node) return undefined;
  const callee = wrapped(parent);
  const isCalled = ts.isCallExpression(callee.parent) && callee.parent.expression === callee;
  return isCalled ? accessedName(parent) : undefined;
}

export const isSuperCall = (node: ts.Node): boolean =>
  ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword;

/** Whether a node, outside the functions that it defines, holds one that passes the test. */
export function runs(node: ts.Node, test: (node: ts.Node) => boolean): boolean {
  if (ts.isFunctionLike(node)) return false;
  return test(node) || (ts.forEachChild(node, (child) => runs(child, test)) ?? false);
}

export const constructorOf = (
  owner: ts.ClassLikeDeclaration,
): ts.ConstructorDeclaration | undefined =>
  owner.members.filter(ts.isConstructorDeclaration).find(({ body }) => body);

export const heritageOf = (
  owner: ts.ClassLikeDeclaration,
): ts.ExpressionWithTypeArguments | undefined =>
  owner.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];

/** A class's members of one name that belong to its instances, parameter properties too. */
export function membersNamed(owner: ts.ClassLikeDeclaration, name: string): ts.Declaration[] {
  const parameters = constructorOf(owner)?.parameters ?? [];
  return [
    ...owner.members.filter((member) => !isStatic(member)),
    ...parameters.filter((node) => ts.isParameterPropertyDeclaration(node, node.parent)),
  ].filter((member) => nameOf(member) === name);
}
