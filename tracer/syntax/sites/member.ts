/** The sites of reads and writes of a member. */
import * as ts from 'typescript';
import { Kind } from '../kind.ts';
import {
  containsNode,
  hasModifier,
  isInvocation,
  isLogical,
  isSameFunction,
  isThis,
  leftmost,
  type Member,
  nameOfMember,
  outermost,
  privateNameOf,
  startOf,
  unwrap,
} from '../nodes.ts';
import type { Use } from '../../trace/format.ts';
import { dependsOn } from '../depends-on.ts';
import { isConstructorFunction } from '../old-style.ts';
import { isAliasOfThis } from '../self.ts';
import { dottedName, literalText } from '../use.ts';
import { type LooseFacts, type Place, type Range, rangeOf } from './place.ts';

/** `this`, or a variable that holds nothing else. */
export function isSelf(expression: ts.Expression, { file }: Place): boolean {
  const node = unwrap(expression);
  return isThis(node) || isAliasOfThis(node, file.bindings);
}

/** `this`, or a parameter that may have been given it. */
export function mayBeTheObject(node: ts.Expression, scope: Place): boolean {
  return isSelf(node, scope) || scope.file.bindings.resolve(unwrap(node))?.kind === 'parameter';
}

/** The whole expression, unless that starts on an earlier line than the member's name. */
export function memberRange(node: Member, { file }: Place): Range {
  const name = ts.isPropertyAccessExpression(node) ? node.name : node.argumentExpression;
  const nameStart = startOf(name, file.source);
  const range = rangeOf(node, file.source);
  if (file.source.text.slice(range[0], nameStart).includes('\n')) range[0] = nameStart;
  return range;
}

/** `a ?? 1`, `a || b` or `c ? a : 1`. */
function hasDefault(node: ts.Expression): boolean {
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].some((way) => literalText(way) ?? dottedName(way));
  return (
    ts.isBinaryExpression(node) &&
    isLogical(node) &&
    node.operatorToken.kind !== Kind.AmpersandAmpersandToken
  );
}

/** The assignment is all that follows an `else`. */
function isElse({ parent: statement }: ts.Node): boolean {
  const branch = statement.parent && ts.isBlock(statement.parent) ? statement.parent : statement;
  return (branch.parent as ts.IfStatement | undefined)?.elseStatement === branch;
}

function doesNothing(node: ts.Expression): boolean {
  const isFunction = ts.isArrowFunction(node) || ts.isFunctionExpression(node);
  return isFunction && ts.isBlock(node.body) && node.body.statements.length === 0;
}

/** What the code says of the value that an assignment or a field stores. */
export function valueFacts(value: ts.Expression | undefined): LooseFacts {
  const node = value && unwrap(value);
  if (!node) return {};
  const literal = literalText(node);
  if (literal !== undefined) return { literal };
  return {
    valueName: doesNothing(node) ? '() => {}' : dottedName(node),
    mayDefault: hasDefault(node),
    built: isSameFunction(node) && containsNode(node, isInvocation, isSameFunction),
  };
}

/** A statement of the constructor itself, which every run of it carries out. */
export function isUnconditional(node: Member, at: ts.Node, scope: Place): boolean {
  const { fn, file } = scope;
  const key = nameOfMember(node);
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
  return (
    ts.isExpressionStatement(at.parent) &&
    at.parent.parent === fn.node.body &&
    isSelf(node.expression, scope) &&
    (ts.isConstructorDeclaration(fn.node) ||
      (ts.isFunctionLike(fn.node) && isConstructorFunction(fn.node, file.bindings)))
  );
}

/** `Registry.items = …` in one of its own methods, or `this.items = …` in a static one. */
function isOwnStatic(node: Member, { host, file }: Place): boolean {
  if (!host || !ts.isClassLike(host.parent)) return false;
  const object = unwrap(node.expression);
  return isThis(object)
    ? hasModifier(host, Kind.StaticKeyword)
    : file.bindings.resolve(object)?.declaration === host.parent;
}

/** With `useOf(node)`, all that a read's site says. */
export function readFacts(node: Member, { usage }: Use, scope: Place): LooseFacts {
  const call = usage === 'call' && isThis(unwrap(node.expression)) && outermost(node).parent;
  return {
    dependsOn:
      call && ts.isCallExpression(call) ? dependsOn(call.arguments, call, scope) : undefined,
    super: node.expression.kind === Kind.SuperKeyword,
  };
}

export function writeRange(node: Member, at: ts.Node, scope: Place): Range {
  const first = memberRange(node, scope)[0];
  return [first, Math.max(node.end, at.end, first)];
}

/** `at` is the assignment that writes `value` to `node`. */
export function writeFacts(
  node: Member,
  at: ts.Node,
  value: ts.Expression | undefined,
  scope: Place,
): LooseFacts {
  const { literal, valueName, built, mayDefault } = valueFacts(value);
  const unconditional = isUnconditional(node, at, scope);
  const inputs = !value
    ? []
    : ts.isElementAccessExpression(node)
      ? [value, node.argumentExpression]
      : [value];
  return {
    dependsOn: mayBeTheObject(leftmost(node), scope) ? dependsOn(inputs, at, scope) : undefined,
    literal,
    valueName,
    built,
    mayDefault: literal === undefined ? mayDefault : isElse(at),
    static: isOwnStatic(node, scope),
    unconditional,
    guarded: unconditional && scope.file.bindings.guarded.has(nameOfMember(node) ?? ''),
  };
}
