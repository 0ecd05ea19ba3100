/**
 * The engine quotes some expressions in its TypeErrors: a callee, and whatever is iterated, spread or
 * destructured. To keep their text, their hooks go into a prefix that runs just before them. Where
 * other code runs in between, as for `b.c` in `(a() ?? b.c)()`, the hook stays in place.
 */
import * as ts from 'typescript';
import { makeWaitingEdits, type Prefix, putBefore } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import type { Scope } from '../scope.ts';
import { hasEffects, isAssignment, isLogical, isStep } from '../../syntax/nodes.ts';
import { splitAssignment, splitDelete } from './assignment.ts';
import { visitAwait } from './await.ts';
import { isLink, splitChain } from './chain.ts';
import { checkName, checkThis } from './identifier.ts';
import type { Pattern } from './pattern.ts';
import { observeSecret } from './secret.ts';
import { isBaseCall, visitBaseCall } from './super-call.ts';
import { visitUpdate } from './update.ts';
import { visit, visitChildren } from './visit.ts';
import { observeExistenceTest, observeScan } from './whole-object.ts';

/** Where an expression stands. */
export interface Slot {
  prefix: Prefix;
  quotedInErrors?: boolean;
  /** `target`: its last member is only written or deleted. `reference`: that is read and then written. */
  role?: 'target' | 'reference';
  /** Its value is destructured into this. */
  pattern?: Pattern | undefined;
}

/** Gives the hooks that `work` collects for one expression. The reads in it are over where it ends. */
export function collectPrefix({ fn }: Scope, work: (prefix: Prefix) => void): Prefix {
  const { pending } = fn;
  const prefix: Prefix = [];
  work(prefix);
  fn.pending = pending;
  return prefix;
}

/** For an expression that may be wrapped. */
export function visitValue(node: ts.Expression, scope: Scope): void {
  // `collectPrefix` without its closure, since this runs for nearly every node.
  const { pending } = scope.fn;
  const prefix: Prefix = [];
  split(node, scope, { prefix });
  scope.fn.pending = pending;
  putBefore(node, prefix, scope);
  makeWaitingEdits(node, scope);
}

/** Visits an expression, and adds the hooks that must run just before it to the slot's prefix. */
export function split(node: ts.Expression, scope: Scope, slot: Slot): void {
  if (isLink(node, scope) || slot.pattern) splitChain(node, scope, slot);
  else splitOther(node, scope, slot);
  if (!slot.quotedInErrors && !slot.role) observeSecret(node, scope);
}

function splitOther(node: ts.Expression, scope: Scope, slot: Slot): void {
  const { prefix, quotedInErrors } = slot;
  switch (node.kind) {
    case Kind.Identifier:
      return checkName(node as ts.Identifier, scope, prefix);
    case Kind.ThisKeyword:
      return void (scope.thisUnready && prefix.push(checkThis(node, scope)));
    case Kind.CallExpression:
      return isBaseCall(node, scope) ? visitBaseCall(node as ts.CallExpression, scope) : undefined;
    case Kind.BinaryExpression:
      if (isAssignment(node)) return splitAssignment(node, scope, slot);
      return splitOperators(node as ts.BinaryExpression, scope, slot);
    case Kind.PrefixUnaryExpression:
    case Kind.PostfixUnaryExpression:
      return isStep(node)
        ? visitUpdate(node, node.operand, scope, prefix)
        : visitChildren(node, scope);
    case Kind.DeleteExpression:
      return splitDelete(node as ts.DeleteExpression, scope, prefix);
    case Kind.ArrayLiteralExpression:
      return splitElements((node as ts.ArrayLiteralExpression).elements, scope, prefix);
    case Kind.ObjectLiteralExpression:
      return splitProperties(node as ts.ObjectLiteralExpression, scope, prefix);
    case Kind.AwaitExpression:
      return visitAwait(node as ts.AwaitExpression, scope, quotedInErrors === true);
    case Kind.YieldExpression: {
      const { asteriskToken, expression } = node as ts.YieldExpression;
      if (!asteriskToken) return visitChildren(node, scope);
      return split(expression!, scope, { prefix, quotedInErrors: true });
    }
    case Kind.TemplateExpression:
      if (!quotedInErrors || hasEffects(node)) return visit(node, scope);
      for (const { expression } of (node as ts.TemplateExpression).templateSpans)
        split(expression, scope, slot);
      return;
    default:
      return visit(node, scope);
  }
}

function closesTypeArguments(
  { operatorToken: { kind, pos }, parent }: ts.BinaryExpression,
  { file }: Scope,
): boolean {
  const closes =
    kind === Kind.GreaterThanToken ||
    kind === Kind.GreaterThanGreaterThanToken ||
    kind === Kind.GreaterThanGreaterThanGreaterThanToken;
  const statement = closes && file.isTypeScript && ts.findAncestor(parent, ts.isStatement);
  return !!statement && file.source.text.slice(statement.pos, pos).includes('<');
}

/** A loop, since `a + b + c + …` nests as deep as it is long. */
function splitOperators(top: ts.BinaryExpression, scope: Scope, slot: Slot): void {
  const { editor } = scope.file;
  const operations: ts.BinaryExpression[] = [];
  let first: ts.Expression = top;
  for (; ts.isBinaryExpression(first) && !isAssignment(first); first = first.left)
    operations.push(first);
  let hoists = slot.quotedInErrors === true;
  const operand = (node: ts.Expression): void => {
    if (hoists) split(node, scope, slot);
    else visit(node, scope);
    hoists &&= !hasEffects(node);
  };
  // `#name in object` has no value on its left.
  if (!ts.isPrivateIdentifier(first)) operand(first);
  for (const operation of operations.reverse()) {
    const { count } = editor;
    hoists &&= !isLogical(operation);
    operand(operation.right);
    if (operation.operatorToken.kind === Kind.InKeyword)
      observeExistenceTest(operation, operation.right, operation.left, scope);
    // TypeScript would read `f(a < b, c > (hook, this.d))` as a generic call.
    if (editor.count > count && closesTypeArguments(operation, scope))
      editor.wrap(operation.right, '[', '][0]');
  }
}

/** `[...columns(), ...this.extra]`: the hooks go into an empty element just before it. */
function visitLaterSpread(element: ts.SpreadElement, scope: Scope): void {
  const prefix: Prefix = [];
  split(element.expression, scope, { prefix, quotedInErrors: true });
  if (prefix.length > 0) scope.file.editor.spreadBefore(element, `(${prefix.join(',')},[])`);
}

/** An array's elements or a call's arguments. `visitElement` takes those that are not spread. */
export function splitElements(
  list: readonly ts.Expression[],
  scope: Scope,
  prefix: Prefix | undefined,
  visitElement: (node: ts.Expression, index: number) => void = (node) => visit(node, scope),
): void {
  list.forEach((element, index) => {
    if (!ts.isSpreadElement(element)) return visitElement(element, index);
    if (prefix && !list.slice(0, index).some(hasEffects))
      split(element.expression, scope, { prefix, quotedInErrors: true });
    else if (ts.isArrayLiteralExpression(element.parent)) visitLaterSpread(element, scope);
    else visitValue(element.expression, scope);
  });
}

function splitProperties(node: ts.ObjectLiteralExpression, scope: Scope, prefix: Prefix): void {
  let isFirst = true;
  for (const property of node.properties) {
    if (ts.isShorthandPropertyAssignment(property)) {
      // `{ Name }` has no room for a hook.
      if (isFirst) checkName(property.name, scope, prefix);
      continue;
    }
    visit(property, scope);
    if (ts.isSpreadAssignment(property))
      observeScan(property.expression, 'spread', property, scope);
    isFirst &&= !ts.isPropertyAssignment(property) || !hasEffects(property.initializer);
  }
}
