/** What the code at a site does with a value, as far as its syntax tells. */
import { object, optional, picklist, type InferOutput } from 'valibot';
import { flag, index, text } from './parts.ts';

export const Usage = picklist([
  /** Takes a member of it, iterates or constructs it, which throws on undefined. */
  'dereference',
  'call',
  /** `x.bind(…)`. */
  'bind',
  /** `x += …` or `x++`. */
  'update',
  /** A write to a private member, which throws until the member exists. */
  'assign',
  /** The `extends` clause. */
  'extends',
  /** `${x}`, `'a' + x`, `String(x)`, `console.log(x)`. */
  'text',
  /** `x * 2`, `Math.max(x, 1)`, and a `+` with no string in sight. */
  'arithmetic',
  /** `table[x]`. */
  'key',
  /** Only asks whether it is truthy: `if (x)`, `!x`, `x && …`. */
  'condition',
  /** Compares it with null or undefined, or takes its `typeof`. */
  'test',
  /** `x === 'dark'`, `x > 0`, `switch (x)`. */
  'compare',
  /** `'x' in this`, `Object.hasOwn(this, 'x')`. */
  'exists',
  /** `x?.y` or `x?.()`. */
  'optional',
  /** `x ?? 1`, `x || 1`, `{ x = 1 } = this`. */
  'fallback',
  /** `x ??= 1`, `x ||= 1`. */
  'fill',
  /** `{ ...x }`, `for (key in x)`, which take undefined as empty. */
  'spread',
  /** Assigned to something other than a local variable, alone or inside a literal. */
  'store',
  'argument',
  'return',
  /** `const old = this.x; this.x = next; …`. */
  'previous',
  /** Nothing, or `clearTimeout(x)`, which does nothing for undefined. */
  'discard',
]);
export type Usage = InferOutput<typeof Usage>;

/** What an `if` or `&&` does when the value that it tests is undefined. */
export const Branch = picklist([
  /** Runs code that throws or ends the process. */
  'throws',
  /** Returns at once, with nothing. */
  'returns',
  /** Runs code that assigns the member: `if (!this.x) this.x = []`. */
  'fills',
  /** Runs other code. */
  'acts',
  /** Skips code that uses the value: `if (this.x) this.x.close()`. */
  'skips-use',
  /** Skips code that throws: `if (this.x) throw new Error('Already open')`. */
  'passes',
  /** Skips other code. */
  'skips',
]);
export type Branch = InferOutput<typeof Branch>;

/** A value is followed through local variables, `?:` and the right side of `&&`, `||` and `??`. */
export const DirectUse = object({
  /** Left out if unknown. */
  usage: optional(Usage),
  /** The value is kept in a variable first, so the use comes some time after the read. */
  indirect: flag,
  /** Fallback or compare: the other operand if it is a literal (`0`, `"dark"`, `[]`) or a name. */
  operand: optional(text),
  /** Fallback or compare: the operator, as if the value stood on its left. */
  operator: optional(text),
  /** Condition, test or compare. Also an argument that a call compares, as in `if (same(x, next))`. */
  ifUnset: optional(Branch),
  /** Test, condition, compare or fallback: the name of the function that undefined leads to, as in `x ?? fail()`. */
  unsetCall: optional(text),
  /** Argument: the name of what is called. */
  callee: optional(text),
  /** Argument: its position, unless it is inside a literal. */
  position: optional(index),
  /** It travels inside an array or object literal: under this key, or else ''. */
  boxed: optional(text),
  /** Dereference or optional: something is put into it, as by `x.push(1)` or `x[key] = 1`. */
  adds: flag,
});
export interface DirectUse extends InferOutput<typeof DirectUse> {}

/** What becomes of a value, and of all that is made from it, in the function that has it. */
export const Ending = picklist([
  /** In a member with a computed key. */
  'stored',
  'returned',
  /** To a call whose result is not used. */
  'passed',
  'tested',
  'dropped',
]);
export type Ending = InferOutput<typeof Ending>;

export const Use = object({
  ...DirectUse.entries,
  /** The member that takes the value, or something that is made from it. */
  into: optional(text),
  /** Where it goes otherwise. Left out if unknown. */
  ends: optional(Ending),
  /** It goes back into the member that it was read from, as in `this.head = link(this.head)`. */
  feeds: flag,
  /** Call or optional: what is done with the result of the call or the chain. */
  result: optional(DirectUse),
});
export interface Use extends InferOutput<typeof Use> {}
