/** The member that an assignment writes: its site, and how a hook gets at it. */
import * as ts from 'typescript';
import type { KeyPlan } from '../../runtime/protocol.ts';
import { dependsOn } from '../depends-on.ts';
import { type Argument, hooksOf, isLoaded, local, tap } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import type { Scope } from '../scope.ts';
import type { LooseHints } from '../sites.ts';
import {
  hasModifier,
  isLogical,
  isLogicalAssignment,
  isMember,
  isThis,
  leftmost,
  type Member,
  nameOfMember,
  privateNameOf,
  unwrap,
} from '../../syntax/nodes.ts';
import { literalText } from '../../syntax/use.ts';
import { mayBeTheObject, startsFromFreshObject } from './call.ts';
import { aboutMember, isSelf, keyOf, memberRange, PathArguments, repeat } from './path.ts';
import { classOfThis } from './class-context.ts';

/** A member that is written, and the code by which a hook gets at it. */
export interface Target {
  node: Member;
  key: KeyPlan;
  receiver: string;
  args: PathArguments;
}

/** A receiver or a key that cannot be evaluated twice is kept in a variable until `run` is done. */
export function withTarget(
  node: Member,
  mayCapture: boolean,
  scope: Scope,
  run: (target: Target | undefined) => void,
): void {
  const { fn, file } = scope;
  const { heldTemps } = fn;
  const capture = (part: ts.Expression): string | undefined => {
    if (!mayCapture || scope.mode !== 'function' || part.kind === Kind.SuperKeyword)
      return undefined;
    const name = local(scope, 'temp', `${fn.heldTemps++}`);
    file.editor.wrap(part, `(${name}=`, ')');
    return name;
  };
  const start = leftmost(node);
  // `module.exports.x` and `Name.prototype.x` are no objects of a class, and tools look for their text.
  const isKnown = !ts.isIdentifier(start) || repeat(start, scope) !== undefined;
  const object = unwrap(node.expression);
  const isPrototype = isMember(object) && nameOfMember(object) === 'prototype';
  const receiver =
    isKnown && !isPrototype ? (repeat(object, scope) ?? capture(node.expression)) : undefined;
  const args = new PathArguments();
  let key = receiver === undefined ? undefined : keyOf(node, args, scope);
  if (receiver !== undefined && key === undefined) {
    const held = capture((node as ts.ElementAccessExpression).argumentExpression);
    args.keys.splice(0, 2, held ?? '');
    if (held) key = { argument: 0, path: [] };
  }
  run(key === undefined ? undefined : { node, key, receiver: receiver!, args });
  fn.heldTemps = heldTemps;
}

/** The literal in `a ?? 1`, `a || 1` or `c ? a : 1`. */
export function fallbackText(expression: ts.Expression): string | undefined {
  const node = unwrap(expression);
  if (ts.isConditionalExpression(node))
    return literalText(node.whenFalse) ?? literalText(node.whenTrue);
  const isFallback =
    ts.isBinaryExpression(node) &&
    isLogical(node) &&
    node.operatorToken.kind !== Kind.AmpersandAmpersandToken;
  return isFallback ? literalText(node.right) : undefined;
}

/** A statement of the constructor itself, which every run of it carries out. */
export function isUnconditional({ node, key }: Target, at: ts.Node, scope: Scope): boolean {
  const { fn, owner } = scope;
  const isPlain = ts.isBinaryExpression(at) && at.operatorToken.kind === Kind.EqualsToken;
  if (
    !isPlain ||
    typeof key !== 'string' ||
    key === '__proto__' ||
    privateNameOf(node) ||
    !fn.node ||
    fn.hasReturn
  )
    return false;
  const isConstructor =
    ts.isConstructorDeclaration(fn.node) || (!!owner?.es5 && owner.setUp.has(fn.node));
  return (
    isConstructor &&
    ts.isExpressionStatement(at.parent) &&
    at.parent.parent === fn.node.body &&
    isSelf(node.expression, scope)
  );
}

/** `Registry.items = …` in one of its own methods, or `this.items = …` in a static one. */
function isOwnStatic(node: Member, { host, file }: Scope): boolean {
  if (!host || !ts.isClassLike(host.parent)) return false;
  const object = unwrap(node.expression);
  return isThis(object)
    ? hasModifier(host, Kind.StaticKeyword)
    : file.bindings.resolve(object)?.declaration === host.parent;
}

export function writeSite(
  target: Target,
  at: ts.Node,
  value: ts.Expression | undefined,
  scope: Scope,
  extra: LooseHints = {},
): number {
  const { node, key } = target;
  const { fn, file } = scope;
  const onSelf = isSelf(node.expression, scope);
  const isStatic = isOwnStatic(node, scope);
  const start = leftmost(node);
  const inputs = !value
    ? []
    : ts.isElementAccessExpression(node)
      ? [value, node.argumentExpression]
      : [value];
  const escapes = !!value && mayBeTheObject(value, scope);
  const { facts, hints } = aboutMember(node, key, scope);
  const first = memberRange(node, scope)[0];
  const site = file.sites.add(
    'write',
    [first, Math.max(node.end, at.end, first)],
    [
      facts,
      {
        dependsOn: mayBeTheObject(start, scope) ? dependsOn(inputs, at, scope) : undefined,
        flag: value && unwrap(value).kind === Kind.TrueKeyword,
        literal: value && literalText(value),
        fallback: value && fallbackText(value),
        static: isStatic,
        within: onSelf || isStatic ? fn.site : undefined,
        unconditional: isUnconditional(target, at, scope),
      },
    ],
    [
      hints,
      extra,
      {
        escapes,
        local: escapes && startsFromFreshObject(node, scope),
        own: escapes && isSelf(start, scope),
      },
    ],
  );
  if (typeof key !== 'string' || extra.deletes) return site;
  const owner = onSelf ? classOfThis(scope) : undefined;
  (isStatic ? scope.owner : owner)?.writes.push(site);
  if (
    fn.node &&
    owner?.setUp.has(fn.node) &&
    !(ts.isBinaryExpression(at) && isLogicalAssignment(at))
  )
    owner.members.push(site);
  return site;
}

export const restOf = ({ receiver, args }: Target, scope: Scope): Argument[] => [
  receiver,
  ...args.list(scope),
];

/** True during a construction, and while a member that was used too early waits for its value. */
export const awaitsWrites = (scope: Scope): string =>
  scope.mode === 'inline' ? isLoaded(scope) : `${hooksOf(scope)}.writes`;

/** For a write whose value no hook can be given. It looks at the member afterwards. */
export function observeAfter(
  node: ts.Expression,
  writes: [site: number, target: Target][],
  scope: Scope,
): void {
  for (const [site, target] of writes)
    tap(node, scope, {
      name: 'changed',
      site,
      rest: restOf(target, scope),
      test: () => awaitsWrites(scope),
    });
}
