/** Lets the engine word an error as it would without hooks. See `transform/follow/replica.ts`. */
import { apply, isObject } from '../builtins.ts';
import { ABSENT, HIDDEN } from './log.ts';
import type { Demand } from './protocol.ts';
import { valueAt } from './subjects.ts';

const StandIn = Proxy;
const boxed = Object;
const { iterator } = Symbol;

/** Gives `last` after so many members and calls. */
function standIn(length: number, last: unknown): unknown {
  if (length === 0) return last;
  const next = (): unknown => standIn(length - 1, last);
  const traps = { __proto__: null, get: next, apply: next, construct: next };
  return new StandIn(function () {}, traps as ProxyHandler<() => void>);
}

function fails(value: unknown, demand: Demand): boolean {
  if (value === undefined || value === null) return demand !== 'optional-call';
  if (demand === 'destructure') return false;
  const needed = demand === 'iterate' ? valueAt(boxed(value), iterator) : value;
  return needed !== HIDDEN && typeof needed !== 'function';
}

export function foresee(
  replica: (root: unknown) => Generator,
  start: unknown,
  demand: Demand,
  steps: string[],
  length: number,
): unknown {
  let value = start;
  for (let at = 0; at < steps.length; at++) {
    // "Cannot read properties of undefined" quotes no code.
    if (value === undefined || value === null || value === HIDDEN) return start;
    value = valueAt(boxed(value), steps[at]!);
    if (value === ABSENT) value = undefined;
  }
  if (value === HIDDEN || !fails(value, demand)) return start;
  const root = standIn(length, isObject(value) ? {} : value);
  const fail = (): void => {
    const steps = apply(replica, root, [root]);
    // An outline of `await` starts with a `yield`.
    while (!steps.next(root).done);
  };
  // A call's arguments are evaluated before it fails.
  return demand === 'call' || demand === 'optional-call' ? standIn(steps.length, fail) : fail();
}
