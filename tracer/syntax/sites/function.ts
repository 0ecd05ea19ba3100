/** The sites of functions, methods, accessors and constructors. */
import * as ts from 'typescript';
import { Kind } from '../kind.ts';
import {
  assignedName,
  decoratorNames,
  hasModifier,
  lastName,
  literalKey,
  nameOfProperty,
  valueParameters,
} from '../nodes.ts';
import type { SiteKind } from '../../trace/format.ts';
import { prototypeOwner } from '../old-style.ts';
import { useOfBinding } from '../use.ts';
import { type LooseFacts, type Place, type Range, rangeOf } from './place.ts';

type Fn = ts.FunctionLikeDeclaration;

/** From the name, or the first keyword, to the end of the parameters. */
export function headerRange(node: Fn, { file }: Place): Range {
  const named = node.name && ts.isClassElement(node) ? node.name : node;
  const [start] = rangeOf(named, file.source);
  const { pos } = node.body!;
  const close = file.source.text.slice(node.parameters.end, pos).indexOf(')');
  return [start, Math.max(start, node.parameters.end + close + 1)];
}

export function nameOfFunction(node: Fn): string | undefined {
  const own = nameOfProperty(node.name);
  return prototypeOwner(node) ? assignedName(node) : (own ?? assignedName(node));
}

/** What a constructor and a function have in common. */
function callFacts(node: Fn, { file }: Place): LooseFacts {
  const calls = file.bindings.ownCalls.get(node);
  const parameters = valueParameters(node);
  return {
    calls: calls && [...new Set(calls)],
    parameterUses: parameters.length > 0 ? parameters.map(useOfBinding) : undefined,
  };
}

export function constructorFacts(node: Fn, place: Place): LooseFacts {
  const parameters = valueParameters(node).map(({ name }) => nameOfProperty(name) ?? '');
  return { parameters, ...callFacts(node, place) };
}

/** For the functions in `defineProperty(target, key, { get() {…}, set(value) {…} })`, or in what a decorator returns. */
function descriptorOf(node: Fn): ts.ObjectLiteralExpression | undefined {
  const member = ts.isPropertyAssignment(node.parent) ? node.parent : node;
  const { parent: literal } = member;
  const role = nameOfProperty(member.name);
  const count = role === 'get' ? 0 : role === 'set' ? 1 : undefined;
  if (count === undefined || !ts.isObjectLiteralExpression(literal)) return undefined;
  const keys = literal.properties.map(({ name }) => nameOfProperty(name));
  const { parent } = literal;
  const isDescriptor =
    keys.includes('configurable') ||
    keys.includes('enumerable') ||
    (ts.isCallExpression(parent) && lastName(parent.expression) === 'defineProperty') ||
    (ts.isReturnStatement(parent) &&
      ts.findAncestor(parent, ts.isFunctionLike)!.parameters.length >= 2 &&
      keys.every((key) => key === 'get' || key === 'set' || key === 'init'));
  return isDescriptor && valueParameters(node).length === count ? literal : undefined;
}

/** The member that a descriptor is for, if that is spelt out beside it. */
function keyOfDescriptor({ parent }: ts.Node): string | undefined {
  if (ts.isPropertyAssignment(parent)) return nameOfProperty(parent.name);
  return ts.isCallExpression(parent) ? literalKey(parent.arguments[1]) : undefined;
}

export function kindOfFunction(node: Fn): SiteKind {
  if (descriptorOf(node)) return valueParameters(node).length === 0 ? 'getter' : 'setter';
  if (ts.isAccessor(node)) return ts.isGetAccessor(node) ? 'getter' : 'setter';
  return ts.isClassLike(node.parent) || prototypeOwner(node) ? 'method' : 'function';
}

/** In parts, since merging objects by a spread is slow. */
export function functionFacts(node: Fn, place: Place): [LooseFacts, LooseFacts] {
  const descriptor = descriptorOf(node);
  const facts = {
    name: descriptor ? keyOfDescriptor(descriptor) : nameOfFunction(node),
    static: hasModifier(node, Kind.StaticKeyword),
    async: hasModifier(node, Kind.AsyncKeyword),
    decorators: decoratorNames(node),
  };
  return [facts, callFacts(node, place)];
}
