/** Destructuring, in declarations and in assignments. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { unwrap } from '../../syntax/nodes.ts';
import { logScan } from '../record/steps.ts';
import {
  ABSENT,
  isNullish,
  isSet,
  itemAt,
  type Key,
  type List,
  listFrom,
  Obj,
  Unknown,
  type Value,
} from '../values.ts';
import { branch } from './branches.ts';
import { failure } from './exits.ts';
import { evaluate, propertyKey, referenceTo } from './expressions.ts';
import { copy, get, itemsOf } from './members.ts';
import type { Scope } from './scope.ts';
import type { Walk } from './walk.ts';

export function withDefault(walk: Walk, value: Value, fallback: () => Value): Value {
  // The caller is taken to pass what a parameter asks for.
  if (value instanceof Unknown && !value.isGiven && !isSet(value))
    return branch(walk, value.part('=== undefined'), fallback, () => value);
  return value === undefined ? fallback() : value;
}

/** What iterating over a value gives. */
export function iterate(walk: Walk, value: Value): List {
  if (isNullish(value)) throw failure('TypeError', `${value} is not iterable`);
  const { items, more } = itemsOf(walk, value);
  if (!(value instanceof Obj) || value.collection?.kind !== 'map') return { items, more };
  const pairs = items.flatMap((key, at) =>
    at % 2 === 0 ? [walk.realm.array({ items: [key, items[at + 1]], more: false })] : [],
  );
  return { items: pairs, more };
}

/** One element of a pattern. */
interface Part {
  name?: ts.PropertyName | undefined;
  target: ts.Node;
  fallback?: ts.Expression | undefined;
  isRest?: boolean;
}

function partOf(element: ts.Node): Part {
  if (ts.isBindingElement(element)) {
    const { propertyName, name, initializer, dotDotDotToken } = element;
    return {
      name: propertyName ?? (name as ts.Identifier),
      target: name,
      fallback: initializer,
      isRest: !!dotDotDotToken,
    };
  }
  if (ts.isShorthandPropertyAssignment(element))
    return {
      name: element.name,
      target: element.name,
      fallback: element.objectAssignmentInitializer,
    };
  if (ts.isPropertyAssignment(element))
    return { ...partOf(element.initializer), name: element.name };
  if (ts.isSpreadAssignment(element) || ts.isSpreadElement(element))
    return { target: element.expression, isRest: true };
  return ts.isBinaryExpression(element) && element.operatorToken.kind === Kind.EqualsToken
    ? { target: element.left, fallback: element.right }
    : { target: element };
}

/** `declare` takes a declaration's names. Without it, the targets are assigned to. */
export function bind(
  walk: Walk,
  pattern: ts.Node,
  value: Value,
  scope: Scope,
  declare?: (name: string, value: Value) => void,
): void {
  const node = unwrap(pattern as ts.Expression) as ts.Node;
  const give = ({ target, fallback }: Part, part: Value): void => {
    const given = fallback ? withDefault(walk, part, () => evaluate(walk, fallback, scope)) : part;
    if (!ts.isOmittedExpression(target)) bind(walk, target, given, scope, declare);
  };
  if (ts.isIdentifier(node) && declare) return declare(node.text, value);
  if (ts.isArrayBindingPattern(node) || ts.isArrayLiteralExpression(node)) {
    const list = iterate(walk, value);
    const itemOf = (index: number): Value =>
      value instanceof Unknown ? value.part(String(index)) : itemAt(list, index);
    return node.elements.forEach((element, index) => {
      const part = partOf(element);
      give(part, part.isRest ? walk.realm.array(listFrom(list, index)) : itemOf(index));
    });
  }
  if (!ts.isObjectBindingPattern(node) && !ts.isObjectLiteralExpression(node))
    return referenceTo(walk, node as ts.Expression, scope).set(value);
  const taken: (Key | Unknown)[] = [];
  for (const element of ts.isObjectBindingPattern(node) ? node.elements : node.properties) {
    const part = partOf(element);
    const at = { node: element, scope };
    if (!part.isRest) {
      const key = propertyKey(walk, part.name!, scope);
      taken.push(key);
      give(part, get(walk, value, key, at));
      continue;
    }
    const rest = walk.realm.object();
    logScan(walk, value, 'rest', at);
    copy(walk, rest, value, true);
    for (const key of taken) if (!(key instanceof Unknown)) rest.slot(key).value = ABSENT;
    give(part, rest);
  }
}
