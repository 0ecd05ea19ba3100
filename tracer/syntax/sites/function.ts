/** The sites of functions, methods, accessors and constructors. */
import * as ts from 'typescript';
import { Kind } from '../kind.ts';
import {
  assignedName,
  decoratorNames,
  hasModifier,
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

export function kindOfFunction(node: Fn): SiteKind {
  if (ts.isAccessor(node)) return ts.isGetAccessor(node) ? 'getter' : 'setter';
  return ts.isClassLike(node.parent) || prototypeOwner(node) ? 'method' : 'function';
}

/** In parts, since merging objects by a spread is slow. */
export function functionFacts(node: Fn, place: Place): [LooseFacts, LooseFacts] {
  const facts = {
    name: nameOfFunction(node),
    static: hasModifier(node, Kind.StaticKeyword),
    async: hasModifier(node, Kind.AsyncKeyword),
    decorators: decoratorNames(node),
  };
  return [facts, callFacts(node, place)];
}
