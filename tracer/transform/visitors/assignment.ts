/**
 * Assignments and `delete`. The hook runs before the store, while the old value is there:
 *
 *     this.x = value  →  this.x = ($t = value, test && write(site, $t, this), $t)
 *
 * Outside constructions, it runs only for null and undefined, or while a late write is awaited.
 */
import * as ts from 'typescript';
import {
  always,
  hook,
  hooksOf,
  isRecordingInFull,
  type Prefix,
  putBefore,
  release,
  tap,
  whileRecording,
} from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import type { Scope } from '../scope.ts';
import {
  isAnonymousDefinition,
  isLogicalAssignment,
  isMember,
  isNullish,
  leftmost,
  mayYieldAnonymousFunction,
  type Member,
  privateNameOf,
  unwrap,
} from '../../syntax/nodes.ts';
import { literalText } from '../../syntax/use.ts';
import { type Slot, split, visitValue } from './expression.ts';
import { repeat } from './path.ts';
import { asPattern, visitTargets } from './pattern.ts';
import { observeFilling } from './placeholder.ts';
import { observeFromName } from './read.ts';
import { visit } from './visit.ts';
import {
  awaitsWrites,
  observeAfter,
  restOf,
  type Target,
  withTarget,
  writeSite,
} from './target.ts';
import { visitUpdate } from './update.ts';
import { isSelf, isUnconditional, mayBeTheObject } from '../../syntax/sites/member.ts';
import { hasNumericKey, mayBeNullish } from '../../syntax/values.ts';

function observeStore(node: ts.BinaryExpression, target: Target, scope: Scope): void {
  const { right } = node;
  const callable = isAnonymousDefinition(right);
  const site = writeSite(target, node, right, scope, { callable });
  const rest = restOf(target, scope);
  // In `this.items[id] = item`, the object that has the list decides whether the item is left behind.
  const start = leftmost(target.node);
  if (
    mayBeTheObject(right, scope) &&
    isSelf(start, scope) &&
    !isSelf(target.node.expression, scope)
  )
    rest[4] = repeat(start, scope);
  const routine = isUnconditional(target.node, node, scope);
  const recorded = routine ? isRecordingInFull(scope) : awaitsWrites(scope);
  // A function that went through a hook would lose the name that stack traces give it.
  if (callable)
    return putBefore(
      right,
      [`${recorded}&&${hook(scope, 'write', site, undefined, ...rest)}`],
      scope,
    );
  if (
    mayYieldAnonymousFunction(right) &&
    !isLogicalAssignment(node) &&
    ts.isExpressionStatement(node.parent)
  )
    return scope.file.editor.wrap(
      node,
      '(',
      `,${recorded}&&${hook(scope, 'changed', site, undefined, ...rest)})`,
    );
  const isNamed = typeof target.key === 'string' || isSelf(target.node.expression, scope);
  const clears = !routine && isNamed && mayBeNullish(right);
  const test = (value: string | undefined): string =>
    !clears
      ? recorded
      : value === undefined || isNullish(right)
        ? hooksOf(scope)
        : `(${recorded}||${value}==null&&${hooksOf(scope)})`;
  // A number or a name needs no variable.
  const simple =
    routine &&
    (/^(-?[\d.]+|true|false|null)$/.exec(literalText(right) ?? '')?.[0] ?? repeat(right, scope));
  if (simple)
    putBefore(right, [`${recorded}&&${hook(scope, 'write', site, simple, ...rest)}`], scope);
  else tap(right, scope, { name: 'write', site, rest, test });
}

function splitDestructuring(
  node: ts.BinaryExpression,
  scope: Scope,
  { prefix, quotedInErrors }: Slot,
): void {
  const writes: [number, Target][] = [];
  split(node.right, scope, { prefix, quotedInErrors: true, pattern: asPattern(node.left) });
  visitTargets(node.left, scope, (member) =>
    withTarget(member as Member, false, scope, (target) => {
      if (target && !hasNumericKey(target.node))
        writes.push([writeSite(target, member, node.right, scope), target]);
    }),
  );
  if (!quotedInErrors) observeAfter(node, writes, scope);
}

function visitVariableStore(
  node: ts.BinaryExpression,
  variable: ts.Identifier,
  scope: Scope,
  prefix: Prefix,
): void {
  const { file, fn, mode } = scope;
  visit(node.right, scope);
  const binding = file.bindings.resolve(variable);
  if (!binding || mode === 'inline' || node.operatorToken.kind !== Kind.EqualsToken) return;
  // `widget = null` before a leak test has to let go of the widget, which a hook's variable may hold.
  if (isNullish(node.right)) return putBefore(node.right, [release(scope)], scope);
  const outlives =
    !!fn.node &&
    (binding.declaration.pos < (scope.host ?? fn.node).pos ||
      binding.declaration.pos > fn.node.end);
  if (!outlives || scope.thisUnready || !mayBeTheObject(node.right, scope)) return;
  const facts = { name: variable.text, stores: true, owner: scope.owner?.site };
  const site = file.sites.add('escape', node, facts, { variable: true });
  prefix.push(
    whileRecording(
      scope,
      'escape',
      site,
      repeat(node.right, scope),
      `()=>${file.editor.copy(variable)}`,
    ),
  );
}

/** Writing to a private member throws until it is installed, which in its own constructor it always is. */
function checkPrivateTarget(
  { node, key, receiver, args }: Target,
  scope: Scope,
  prefix: Prefix,
): void {
  const root = unwrap(node.expression);
  const { fn } = scope;
  if (
    !privateNameOf(node) ||
    repeat(root, scope) === undefined ||
    (fn.node && ts.isConstructorDeclaration(fn.node))
  )
    return;
  const segments = [{ node, key, use: { usage: 'assign' as const } }];
  observeFromName(
    root,
    receiver,
    { segments, args, pattern: undefined, endsFree: false },
    scope,
    prefix,
  );
}

export function splitAssignment(node: ts.BinaryExpression, scope: Scope, slot: Slot): void {
  splitStore(node, scope, slot);
  observeFilling(node, scope, slot.prefix);
}

function splitStore(node: ts.BinaryExpression, scope: Scope, slot: Slot): void {
  const { prefix } = slot;
  const left = unwrap(node.left);
  if (ts.isObjectLiteralExpression(left) || ts.isArrayLiteralExpression(left))
    return splitDestructuring(node, scope, slot);
  if (ts.isIdentifier(left)) return visitVariableStore(node, left, scope, prefix);
  const isPlain = node.operatorToken.kind === Kind.EqualsToken;
  if (!isMember(left)) return visitValue(node.right, scope);
  if (!isPlain && !isLogicalAssignment(node)) return visitUpdate(node, node.left, scope, prefix);
  split(node.left, scope, { prefix, role: isPlain ? 'target' : 'reference' });
  // `byId[next++] = this` hands the object out, though an index is never a field.
  const matters = !hasNumericKey(left) || isSelf(node.right, scope);
  // Stack traces name a function after the text of the member that it is assigned to.
  const mayCapture = matters && !slot.quotedInErrors && !mayYieldAnonymousFunction(node.right);
  withTarget(left, mayCapture, scope, (target) => {
    if (target && isPlain) checkPrivateTarget(target, scope, prefix);
    visit(node.right, scope);
    if (target && matters) observeStore(node, target, scope);
  });
}

export function splitDelete(node: ts.DeleteExpression, scope: Scope, prefix: Prefix): void {
  const member = unwrap(node.expression);
  if (!isMember(member))
    return ts.isIdentifier(member) ? undefined : visitValue(node.expression, scope);
  split(node.expression, scope, { prefix, role: 'target' });
  withTarget(member, false, scope, (target) => {
    if (!target || (typeof target.key !== 'string' && !isSelf(member.expression, scope))) return;
    const site = writeSite(target, node, undefined, scope, { deletes: true });
    prefix.push(always(scope, 'write', site, undefined, ...restOf(target, scope)));
  });
}
