/** Operators on values that may be unknown. */
import type ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import {
  Fn,
  isNullish,
  isPrimitive,
  isSet,
  Obj,
  truthOf,
  Unknown,
  unknown,
  type Value,
} from '../values.ts';

const MAX_TEXT_LENGTH = 2000;

/** The engine's own operators decide, whatever primitives they get. */
type Operation = (left: number, right: number) => Value;

const ARITHMETIC: [plain: ts.SyntaxKind, assigning: ts.SyntaxKind | undefined, Operation][] = [
  [Kind.PlusToken, Kind.PlusEqualsToken, (a, b) => a + b],
  [Kind.MinusToken, Kind.MinusEqualsToken, (a, b) => a - b],
  [Kind.AsteriskToken, Kind.AsteriskEqualsToken, (a, b) => a * b],
  [Kind.SlashToken, Kind.SlashEqualsToken, (a, b) => a / b],
  [Kind.PercentToken, Kind.PercentEqualsToken, (a, b) => a % b],
  [Kind.AsteriskAsteriskToken, Kind.AsteriskAsteriskEqualsToken, (a, b) => a ** b],
  [Kind.AmpersandToken, Kind.AmpersandEqualsToken, (a, b) => a & b],
  [Kind.BarToken, Kind.BarEqualsToken, (a, b) => a | b],
  [Kind.CaretToken, Kind.CaretEqualsToken, (a, b) => a ^ b],
  [Kind.LessThanLessThanToken, Kind.LessThanLessThanEqualsToken, (a, b) => a << b],
  [Kind.GreaterThanGreaterThanToken, Kind.GreaterThanGreaterThanEqualsToken, (a, b) => a >> b],
  [
    Kind.GreaterThanGreaterThanGreaterThanToken,
    Kind.GreaterThanGreaterThanGreaterThanEqualsToken,
    (a, b) => a >>> b,
  ],
  [Kind.LessThanToken, undefined, (a, b) => a < b],
  [Kind.GreaterThanToken, undefined, (a, b) => a > b],
  [Kind.LessThanEqualsToken, undefined, (a, b) => a <= b],
  [Kind.GreaterThanEqualsToken, undefined, (a, b) => a >= b],
];
const OPERATIONS = new Map(
  ARITHMETIC.flatMap(([plain, assigning, run]) => [
    [plain, run] as const,
    [assigning, run] as const,
  ]),
);

/** A primitive that is computed from values of which some are unknown. */
export const madeFrom = (...values: readonly Value[]): Unknown =>
  unknown({ isSet: true, isGiven: values.some((each) => each instanceof Unknown && each.isGiven) });

export function not(value: Value): Value {
  const truth = truthOf(value);
  return truth === undefined ? unknown({ isSet: true, negates: value as Unknown }) : !truth;
}

export const isNothing = (value: Value): Value =>
  value instanceof Unknown ? !isSet(value) && value.part('== null') : isNullish(value);

export function equals(left: Value, right: Value, isStrict: boolean = true): Value {
  if (right instanceof Unknown && !(left instanceof Unknown)) return equals(right, left, isStrict);
  if (!(left instanceof Unknown)) {
    if (isStrict || isPrimitive(left) === isPrimitive(right))
      return isStrict ? left === right : left == right;
    return isNullish(left) || isNullish(right) ? false : new Unknown();
  }
  if (left === right) return true;
  if (isNullish(right) && (isSet(left) || !isStrict)) return isNothing(left);
  return isPrimitive(right) && typeof right !== 'symbol'
    ? left.part(`=== ${JSON.stringify(String(right))}${typeof right}`)
    : new Unknown();
}

function isInstance(value: Value, type: Value): Value {
  if (isPrimitive(value)) return false;
  if (value instanceof Unknown || !(type instanceof Fn)) return new Unknown();
  const prototype = type.own('prototype');
  for (let each: Obj | undefined = value; each; each = each.parent) {
    if (each.proto.value === prototype) return true;
    const made = each.own('constructor');
    if (each.proto.value instanceof Unknown || (made instanceof Fn && made.isStandIn))
      return new Unknown();
  }
  return false;
}

export function typeOf(value: Value): Value {
  if (value instanceof Unknown) return Object.assign(value.part('typeof '), { isSet: true });
  return value instanceof Fn ? 'function' : typeof value;
}

export function operate(operator: ts.SyntaxKind, left: Value, right: Value): Value {
  switch (operator) {
    case Kind.EqualsEqualsEqualsToken:
    case Kind.EqualsEqualsToken:
      return equals(left, right, operator === Kind.EqualsEqualsEqualsToken);
    case Kind.ExclamationEqualsEqualsToken:
    case Kind.ExclamationEqualsToken:
      return not(equals(left, right, operator === Kind.ExclamationEqualsEqualsToken));
    case Kind.InstanceOfKeyword:
      return isInstance(left, right);
  }
  // A BigInt can take any time and memory to compute.
  const isPlain = (value: Value): boolean =>
    isPrimitive(value) && typeof value !== 'symbol' && typeof value !== 'bigint';
  const operation = OPERATIONS.get(operator);
  if (!operation || !isPlain(left) || !isPlain(right)) return madeFrom(left, right);
  const result = operation(left as number, right as number);
  return typeof result === 'string' && result.length > MAX_TEXT_LENGTH ? madeFrom() : result;
}
