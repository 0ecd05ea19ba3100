/**
 * Hooks for `object.member`, and for `object[key]`, whose key may turn out to be the member.
 *
 *     find().cache          →  end(mark(), at(site, find()).cache, site)
 *     this.cache = list     →  end(mark(), (path(site, this, ["cache"]), this.cache = list), site)
 *     this.cache.slice()    →  (path(site, this, ["cache"]), this.cache.slice())
 */
import * as ts from 'typescript';
import type { FollowHint } from '../../runtime/follow/protocol.ts';
import { Kind } from '../../syntax/kind.ts';
import {
  isAssignment,
  isStep,
  isThis,
  lastName,
  leftmost,
  type Member,
  mayYieldAnonymousFunction,
  nameOfMember,
  privateNameOf,
  unwrap,
} from '../../syntax/nodes.ts';
import { quote } from '../hooks.ts';
import { anchorOf, putAhead } from './anchor.ts';
import { atStartOf, call, type Following, through } from './context.ts';
import { localName, pathHook, pathOf, privateReader } from './path.ts';
import { keepMessage } from './replica.ts';
import { addEnd, givesValue, keepOpen, roleOf } from './target.ts';

/** An index into a list: hot, and never a name. */
function isNumeric(expression: ts.Expression, following: Following): boolean {
  const node = unwrap(expression);
  if (ts.isNumericLiteral(node) || ts.isPrefixUnaryExpression(node) || isStep(node)) return true;
  if (ts.isIdentifier(node)) {
    const declaration = following.file.bindings.resolve(node)?.declaration;
    if (!declaration || !ts.isVariableDeclaration(declaration)) return false;
    const { initializer, parent } = declaration;
    return ts.isForStatement(parent.parent) && !!initializer && ts.isNumericLiteral(initializer);
  }
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  if (kind === Kind.PlusToken)
    return isNumeric(node.left, following) && isNumeric(node.right, following);
  const isBitwise = kind >= Kind.LessThanLessThanToken && kind <= Kind.CaretToken;
  return isBitwise || (kind >= Kind.MinusToken && kind <= Kind.PercentToken);
}

export function mayBeFollowed(node: Member, following: Following): boolean {
  const { file, header } = following;
  const name = nameOfMember(node);
  // Bundlers replace `import.meta.env.X` by its text, and no hook can be given `import.meta`.
  if (ts.isMetaProperty(leftmost(node))) return false;
  if (name !== undefined) return name !== '' && name === header.member;
  const { argumentExpression: key } = node as ts.ElementAccessExpression;
  return (
    header.member[0] !== '#' &&
    !isNumeric(key, following) &&
    !file.isIgnored?.(ts.findAncestor(node, ts.isFunctionLike) ?? node)
  );
}

export function receiverHint(object: ts.Expression): Pick<FollowHint, 'self' | 'receiver'> {
  const inner = unwrap(object);
  return isThis(inner) || inner.kind === Kind.SuperKeyword
    ? { self: true }
    : { receiver: lastName(inner) };
}

/** Shows the object to a hook where it stands. */
function hookInPlace(
  node: Member,
  site: number,
  reader: string | undefined,
  following: Following,
): void {
  const { edits } = following;
  if (nameOfMember(node) !== undefined)
    return edits.wrap(node.expression, through(following, 'at', site, reader));
  const { argumentExpression: key } = node as ts.ElementAccessExpression;
  // In `a?.[key]`, the key may never be read.
  const name = node.questionDotToken ? undefined : localName(key, following);
  if (name) return edits.wrap(node.expression, through(following, 'keyed', site, name));
  edits.wrap(node.expression, through(following, 'hold', 0));
  edits.wrap(key, through(following, 'key', call(following, 'held'), site));
}

export function followMember(node: Member, following: Following): void {
  const role = roleOf(node);
  const { access, whole } = role;
  const isRead = access === 'read';
  const isNamed = nameOfMember(node) !== undefined;
  const isSuper = node.expression.kind === Kind.SuperKeyword;
  const anchor = isRead ? anchorOf(node) : { node: whole, quoted: false };
  const path = pathOf(node, following);
  // `at(site, a?.b).c` would throw where `a?.b.c` does not.
  const isInChain =
    ts.isOptionalChain(node.expression) && !node.questionDotToken && ts.isOptionalChain(node);
  const canStay = !isSuper && !isInChain && (isNamed || !anchor.quoted);
  // A stack trace calls the function in `Tags.prototype.cache = function () {}` after its target.
  const namesFunction = isAssignment(whole) && mayYieldAnonymousFunction(whole.right);
  const goesAhead =
    path && (!canStay || anchor.quoted || namesFunction || (isNamed && path.keepsText));
  if (!goesAhead && !canStay) return;

  const name = privateNameOf(node);
  const reader = name && privateReader(name, node);
  const shown = isRead ? anchor.node === node : role.shown;
  const hidden = isSuper || (name !== undefined && !reader);
  const hint = { access, shown, hidden, ...receiverHint(node.expression) };
  const site = following.sites.add(isRead ? 'read' : 'write', node, hint);
  if (isNamed && givesValue(role)) following.header.writes.push(site);

  const isLoop = ts.isIterationStatement(whole, false);
  if (!goesAhead || (isLoop && canStay)) hookInPlace(node, site, reader, following);
  else if (!isLoop) {
    const key = ts.isElementAccessExpression(node) && localName(node.argumentExpression, following);
    const { member } = following.header;
    const test = key && member ? `${key}===${quote(member)}&&` : '';
    putAhead(anchor.node, test + pathHook(site, path, following), following);
  }
  if (!goesAhead && anchor.quoted) keepMessage(node.expression, following);
  if (isLoop) return atStartOf(whole.statement, call(following, 'end', 0, 0, site), following);
  if (isAssignment(whole)) keepOpen([whole.right], site, following, access === 'fill');
  if (!isRead || shown) addEnd(whole, site, following);
}
