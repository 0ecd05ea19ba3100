/** How a test with a literal goes for a value. The recorder calls this too, so it converts no object. */
import type { DirectUse } from './format.ts';

const { parse } = JSON;

/** The value of a site's `literal` or `operand`. Undefined for a name, and for what was masked. */
export function valueOfLiteral(text: string | undefined): unknown {
  const first = text?.[0] ?? '';
  const isLiteral =
    first === '"' ||
    first === '-' ||
    (first >= '0' && first <= '9') ||
    text === 'true' ||
    text === 'false' ||
    text === 'null';
  try {
    return isLiteral ? parse(text!) : undefined;
  } catch {
    return undefined;
  }
}

function resultOf({ usage, operator }: DirectUse, value: number, operand: number): unknown {
  if (usage === 'fallback') return operator === '||' ? value || operand : (value ?? operand);
  if (operator === '===' || operator === '!==') return value === operand;
  if (operator === '<') return value < operand;
  if (operator === '>') return value > operand;
  return operator === '<=' ? value <= operand : value >= operand;
}

const isComparable = (value: unknown): value is number =>
  value === null ||
  (typeof value !== 'object' && typeof value !== 'function' && typeof value !== 'symbol');

/** Whether `x > 0` or `x ?? 5` gives the same for both values. Undefined if that cannot be told. */
export function givesTheSame(use: DirectUse, first: unknown, second: unknown): boolean | undefined {
  const operand = valueOfLiteral(use.operand) as number | undefined;
  if (operand === undefined || (use.usage !== 'compare' && use.usage !== 'fallback'))
    return undefined;
  if (isComparable(first) && isComparable(second))
    return resultOf(use, first, operand) === resultOf(use, second, operand);
  // No object is identical with a literal.
  const isIdentity = use.operator === '===' || use.operator === '!==';
  return isIdentity ? (first === operand) === (second === operand) : undefined;
}
