/**
 * Finds where a hook for an expression can go. The engine quotes a callee, and whatever is iterated
 * or destructured, in its TypeErrors. So their hooks run just ahead of them, and leave their text alone.
 *
 *     this.items.map(f)  →  (hook, this.items.map(f))
 */
import * as ts from 'typescript';
import {
  hasEffects,
  isAssignment,
  isInvocation,
  isLogical,
  isMember,
  isStep,
  isSuperCall,
  isWrapper,
  outermost,
} from '../../syntax/nodes.ts';
import { asDeclarator, asStatement, type Following } from './context.ts';

export interface Anchor {
  /** An expression, a spread element, a declaration or a `for…of`. */
  node: ts.Node;
  quoted: boolean;
}

export const isPattern = (node: ts.Node): boolean =>
  ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node);

export const calleeOf = (node: ts.Node): ts.Node | undefined =>
  ts.isTaggedTemplateExpression(node)
    ? node.tag
    : isInvocation(node)
      ? (node as ts.CallExpression).expression
      : undefined;

/** Whether the parent is quoted along with the node, and runs no code before it. */
function carries(parent: ts.Node, node: ts.Node): boolean {
  if (isWrapper(parent) || ts.isTypeOfExpression(parent) || ts.isTemplateSpan(parent)) return true;
  if (ts.isPrefixUnaryExpression(parent)) return !isStep(parent);
  if (ts.isTemplateExpression(parent)) return !hasEffects(parent);
  if (isMember(parent)) {
    if (parent.expression === node) return true;
    // In `a?.[key]`, the key may never be read.
    return !hasEffects(parent.expression) && !ts.isOptionalChain(parent);
  }
  if (!ts.isBinaryExpression(parent) || isAssignment(parent)) return false;
  return parent.left === node || (!isLogical(parent) && !hasEffects(parent.left));
}

function isFirstToRun(spread: ts.SpreadElement): boolean {
  const list = spread.parent;
  if (ts.isArrayLiteralExpression(list))
    return !list.elements.some((each) => each.pos < spread.pos && hasEffects(each));
  if (isSuperCall(list) || ts.isOptionalChain(list) || hasEffects(list.expression)) return false;
  return !list.arguments!.some((each) => each.pos < spread.pos && hasEffects(each));
}

/** Parentheses inside `a?.b.c` would end the chain. */
function endOfChain(node: ts.Node): ts.Node {
  while (
    ts.isOptionalChain(node) &&
    ts.isOptionalChain(node.parent) &&
    node.parent.expression === node
  )
    node = node.parent;
  const { parent } = outermost(node);
  return ts.isDeleteExpression(parent) ? parent : node;
}

export function anchorOf(start: ts.Node): Anchor {
  let anchor = start;
  let quoted = false;
  for (let node = start; ; node = node.parent) {
    const { parent } = node;
    if (carries(parent, node)) continue;
    if (ts.isForOfStatement(parent) && parent.expression === node)
      return { node: parent, quoted: true };
    if (ts.isVariableDeclaration(parent) && !ts.isIdentifier(parent.name))
      return { node: parent, quoted: true };
    if (ts.isSpreadElement(parent)) {
      if (isFirstToRun(parent)) node = parent;
      else if (ts.isArrayLiteralExpression(parent.parent)) return { node: parent, quoted: true };
      else break;
    } else {
      const quotes =
        calleeOf(parent) === node ||
        (isAssignment(parent) && parent.right === node && isPattern(parent.left)) ||
        (ts.isYieldExpression(parent) && parent.asteriskToken !== undefined);
      if (!quotes) break;
    }
    anchor = node.parent;
    quoted = true;
  }
  return { node: endOfChain(anchor), quoted };
}

export function putAhead(node: ts.Node, code: string, { edits }: Following): void {
  if (ts.isSpreadElement(node)) {
    edits.add(node, (editor) => editor.spreadBefore(node, `(${code},[])`));
  } else if (ts.isVariableDeclaration(node)) {
    const { parent: list } = node;
    const isFirst = ts.isVariableDeclarationList(list) && list.declarations[0] === node;
    if (isFirst && ts.isVariableStatement(list.parent))
      edits.surround(list.parent, asStatement(code), '');
    else edits.wrap(node, [`${asDeclarator(code)},`, '']);
  } else if (ts.isForOfStatement(node)) {
    let statement: ts.Node = node;
    while (ts.isLabeledStatement(statement.parent)) statement = statement.parent;
    edits.surround(statement, asStatement(code), '');
  } else edits.prefix(node, code);
}
