/**
 * Variables that hold a copy of a member. A use that finds nothing in one is put down to that member.
 *
 *     const el = this.el; el.focus()  →  const el = this.el; (el == null && missing(site, this), el.focus())
 */
import * as ts from 'typescript';
import { always, type Prefix } from '../hooks.ts';
import type { Origin, Scope } from '../scope.ts';
import {
  endOfBranch,
  isMember,
  isThis,
  lastName,
  nameOfMember,
  privateNameOf,
  unwrap,
} from '../../syntax/nodes.ts';
import { useOf } from '../../syntax/use.ts';
import { isWatchedArgument, notePassed } from './passed.ts';
import { mayBeErased, privateReader, repeat } from './path.ts';
import { spoilsIfUnset, throwsIfUnset } from '../../syntax/values.ts';

/** The member in `this.db`, and the method in `store.getDb()`, which may only return one. */
export function copiedMember(value: ts.Expression): ts.Expression | undefined {
  const node = unwrap(value);
  const isGetter = ts.isCallExpression(node) && node.arguments.length === 0;
  const member = isGetter ? unwrap(node.expression) : node;
  return isMember(member) ? member : undefined;
}

/** Where `variable` gets its value from, if that is a name or `this` and some named members. */
export function originOf(
  variable: ts.Node,
  value: ts.Expression,
  scope: Scope,
): Omit<Origin, 'site'> | undefined {
  const { mode, constructorFrame, thisUnready, file } = scope;
  const binding = file.bindings.resolve(variable);
  if (!binding || mode === 'inline' || constructorFrame || thisUnready) return undefined;
  const privates = new Set<string>();
  let root = unwrap(value);
  for (; isMember(root); root = unwrap(root.expression)) {
    const name = nameOfMember(root);
    if (name === undefined) return undefined;
    if (privateNameOf(root)) privates.add(name);
  }
  const isStable = repeat(root, scope) !== undefined && !mayBeErased(root, scope);
  if (!isStable || file.bindings.isReassigned(binding)) return undefined;
  const member = lastName(value) ?? (variable as ts.Identifier).text;
  return { root, privates, mayBeUnset: isThis(root) && !file.bindings.setFromStart.has(member) };
}

export function observeCopy(
  name: ts.Identifier,
  origin: Origin,
  scope: Scope,
  prefix: Prefix,
): void {
  const { file, fn } = scope;
  const { site, root, privates } = origin;
  const isShadowed = file.bindings.resolve(root, name) !== file.bindings.resolve(root);
  if (isShadowed || name.pos < (fn.checkedUntil.get(name.text) ?? -1)) return;
  const use = useOf(name);
  const throws = throwsIfUnset(use);
  const passes = origin.mayBeUnset && isWatchedArgument(use, scope);
  if (!throws && !passes && !spoilsIfUnset(use)) return;
  const value = file.editor.copy(name);
  const object = [repeat(root, scope), privateReader([...privates], scope)];
  if (passes) return void prefix.push(notePassed(name, value, [site, ...object], scope));
  prefix.push(
    throws
      ? `${value}==null&&${always(scope, 'missing', site, ...object)}`
      : `${value}===void 0&&${always(scope, 'unset', site, 'void 0', ...object)}`,
  );
  fn.checkedUntil.set(name.text, endOfBranch(name));
}
