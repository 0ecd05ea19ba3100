/** The member that an assignment writes: its site, and how a hook gets at it. */
import * as ts from 'typescript';
import type { KeyPlan } from '../../runtime/protocol.ts';
import { type Argument, hooksOf, isLoaded, local, tap } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import type { Scope } from '../scope.ts';
import type { LooseHints } from '../sites.ts';
import {
  isLogicalAssignment,
  isMember,
  leftmost,
  type Member,
  nameOfMember,
  unwrap,
} from '../../syntax/nodes.ts';
import { startsFromFreshObject } from './call.ts';
import { aboutMember, keyOf, PathArguments, repeat } from './path.ts';
import { classOfThis } from './class-context.ts';
import { isSelf, mayBeTheObject, writeFacts, writeRange } from '../../syntax/sites/member.ts';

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
  const written = writeFacts(node, at, value, scope);
  const isStatic = written.static;
  const start = leftmost(node);
  const escapes = !!value && mayBeTheObject(value, scope);
  const { facts, hints } = aboutMember(node, key, scope);
  const site = file.sites.add(
    'write',
    writeRange(node, at, scope),
    [facts, written, { within: onSelf || isStatic ? fn.site : undefined }],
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
