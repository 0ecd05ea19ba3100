/** What stands around a node, and in it. These need a tree with `parent` set. */
import * as ts from 'typescript';
import {
  containsNode,
  isAssignment,
  isMember,
  isSameFunction,
  isStep,
  nameOfMember,
  outermost,
} from './nodes.ts';

/** `a` or `a.b.c`. */
export const isEntityName = (node: ts.Node): boolean =>
  ts.isIdentifier(node) || (ts.isPropertyAccessExpression(node) && isEntityName(node.expression));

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

/** `set` for `x = 1` and `[x] = list`; `update` for `x += 1`, `x++` and `delete x`. */
export function writeTo(target: ts.Node): 'set' | 'update' | undefined {
  const node = outermost(target);
  const { parent } = node;
  if (isAssignment(parent) && parent.left === node) {
    return parent.operatorToken.kind === ts.SyntaxKind.EqualsToken ? 'set' : 'update';
  }
  if (isStep(parent) || ts.isDeleteExpression(parent)) return 'update';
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

/** The call or `new` of which the node is an argument. */
export function callTaking(argument: ts.Node): ts.CallExpression | ts.NewExpression | undefined {
  const node = outermost(argument);
  return ts.isCallOrNewExpression(node.parent) && node.parent.expression !== node
    ? node.parent
    : undefined;
}

/** The name of the method in `node.name(…)`. */
export function methodCalledOn(receiver: ts.Node): string | undefined {
  const node = outermost(receiver);
  const { parent } = node;
  if (!isMember(parent) || parent.expression !== node) return undefined;
  const callee = outermost(parent);
  const isCalled = ts.isCallExpression(callee.parent) && callee.parent.expression === callee;
  return isCalled ? nameOfMember(parent) : undefined;
}

/** Whether a node, outside the functions and classes that it defines, holds one that passes the test. */
export const runs = (node: ts.Node, test: (node: ts.Node) => boolean): boolean =>
  isSameFunction(node) && containsNode(node, test, isSameFunction);
