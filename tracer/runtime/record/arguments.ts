/** Whether a value came in through a construction's arguments. */
import { isObject, sameValue, some } from '../builtins.ts';
import type { Key } from '../hash.ts';
import { contentsOf } from '../inspect/contents.ts';
import { ownValue } from '../inspect/peek.ts';
import { isPlainObject } from '../inspect/privacy.ts';
import { forEachEntry } from './log.ts';
import type { ActiveConstruction, Entry } from './state.ts';

const MAX_GIVEN_BITS = 20;

export const argumentsIn = ({ op, site, detail }: Entry): ArrayLike<unknown> =>
  op === 'enter' && site!.kind === 'constructor' ? ((detail as IArguments) ?? []) : [];

/** A bit for each argument that is not undefined. */
export function givenArguments(args: ArrayLike<unknown>): number {
  let given = 0;
  for (let index = 0; index < args.length && index < MAX_GIVEN_BITS; index++)
    if (args[index] !== undefined) given |= 1 << index;
  return given;
}

/** `callersOnly` leaves out what a subclass passes to its base, as in `super('circle')`. */
export function someArgument(
  construction: ActiveConstruction,
  matches: (argument: unknown) => boolean,
  callersOnly: boolean = false,
): boolean {
  let found = false;
  let isDone = false;
  forEachEntry(construction, (entry) => {
    if (entry.subject !== construction || isDone) return;
    found = entry.op === 'argument' ? matches(entry.value) : some(argumentsIn(entry), matches);
    isDone = found || (callersOnly && entry.op === 'enter');
  });
  return found;
}

/** Values such as 0 and true are everyone's defaults, so finding one among the arguments proves nothing. */
function isDistinctive(value: unknown): boolean {
  if (typeof value === 'number') return value !== 0 && value !== 1 && value !== -1;
  return isObject(value) || (typeof value === 'string' && value !== '');
}

export function cameFromArguments(
  construction: ActiveConstruction,
  key: Key,
  value: unknown,
  callersOnly: boolean = false,
): boolean {
  const isIt = (each: unknown): boolean => each === value;
  const distinctive = isDistinctive(value);
  return someArgument(
    construction,
    (argument) =>
      (distinctive && sameValue(argument, value)) ||
      (sameValue(ownValue(argument, key), value) && (isObject(value) || isPlainObject(argument))) ||
      // this.log = options.logger
      (isObject(value) && isPlainObject(argument) && some(contentsOf(argument), isIt)),
    callersOnly,
  );
}
