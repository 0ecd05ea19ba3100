/** What the code does with a member or a variable, and the hooks that tell when a store is over. */
import * as ts from 'typescript';
import type { Access } from '../../runtime/follow/protocol.ts';
import { Kind } from '../../syntax/kind.ts';
import {
  containsNode,
  isAssignment,
  isLogicalAssignment,
  isNullish,
  isSameFunction,
  isStep,
  outermost,
} from '../../syntax/nodes.ts';
import { isPattern } from './anchor.ts';
import { call, type Following, through } from './context.ts';

export interface Role {
  access: Access;
  /** The assignment, `++` or `delete`, or the loop whose head assigns. For a read, the node itself. */
  whole: ts.Node;
  /** The whole has the value that is stored. */
  shown: boolean;
}

/** The assignment or loop that a part of a pattern, such as `[this.a]`, belongs to. */
export function assignmentAround(part: ts.Node): ts.Node | undefined {
  for (let node = outermost(part); ;) {
    const { parent } = node;
    if (ts.isForOfStatement(parent) || ts.isForInStatement(parent))
      return parent.initializer === node ? parent : undefined;
    if (isAssignment(parent)) {
      // `[a = 1] = list`
      return parent.left === node ? (assignmentInPattern(parent) ?? parent) : undefined;
    }
    const isPart =
      isPattern(parent) ||
      ts.isSpreadElement(parent) ||
      ts.isSpreadAssignment(parent) ||
      (ts.isPropertyAssignment(parent) && parent.initializer === node) ||
      (ts.isShorthandPropertyAssignment(parent) && parent.name === node);
    if (!isPart) return undefined;
    node = parent;
  }
}

const assignmentInPattern = (node: ts.Node): ts.Node | undefined =>
  isPattern(node.parent) || ts.isPropertyAssignment(node.parent)
    ? assignmentAround(node)
    : undefined;

export function roleOf(node: ts.Node): Role {
  const { parent } = outermost(node);
  if (ts.isDeleteExpression(parent)) return { access: 'delete', whole: parent, shown: false };
  if (isStep(parent))
    return { access: 'update', whole: parent, shown: ts.isPrefixUnaryExpression(parent) };
  const whole = assignmentAround(node);
  if (!whole) return { access: 'read', whole: node, shown: false };
  if (whole !== parent || !isAssignment(whole)) return { access: 'write', whole, shown: false };
  const isPlain = whole.operatorToken.kind === Kind.EqualsToken;
  const access = isPlain ? 'write' : isLogicalAssignment(whole) ? 'fill' : 'update';
  return { access, whole, shown: true };
}

/** Whether it would give the name a value, were it to run. */
export const givesValue = ({ access, whole }: Role): boolean =>
  (access === 'write' || access === 'fill') && !(isAssignment(whole) && isNullish(whole.right));

const suspends = (node: ts.Node): boolean =>
  isSameFunction(node) &&
  containsNode(
    node,
    (each) => ts.isAwaitExpression(each) || ts.isYieldExpression(each),
    isSameFunction,
  );

/** `whole  →  end(mark(), whole, site)` */
export function addEnd(whole: ts.Node, site: number, following: Following): void {
  // `(a = b) = 1` has to stay a syntax error, which a call there is not.
  if (isAssignment(whole) && assignmentAround(whole)) return;
  following.edits.wrap(whole, through(following, 'end', call(following, 'mark'), site));
}

/** Keeps the access at hand while its value is worked out, where other code may run meanwhile. */
export function keepOpen(
  values: readonly ts.Node[],
  site: number,
  following: Following,
  always = false,
): void {
  for (const value of values) {
    if (ts.isSpreadElement(value) || !(always || suspends(value))) continue;
    following.edits.wrap(value, through(following, 'resume', call(following, 'suspend', site)));
  }
}
