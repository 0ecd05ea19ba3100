/** Whether a value came in through a construction's arguments. */
import { isObject, sameValue, some } from './builtins.ts';
import type { Key } from './hash.ts';
import { ARGUMENT, ENTER } from './log.ts';
import { ownValue } from './peek.ts';
import { isPlainObject } from './privacy.ts';
import { type Build, state } from './state.ts';

export function someArgument(build: Build, matches: (argument: unknown) => boolean): boolean {
  for (let index = build.logStart; index < state.logLength; index++) {
    const { op, subject, site, value, detail } = state.log[index]!;
    if (subject !== build) continue;
    if (op === ARGUMENT && matches(value)) return true;
    const hasArguments = op === ENTER && site!.kind === 'constructor' && detail !== undefined;
    if (hasArguments && some(detail as IArguments, matches)) return true;
  }
  return false;
}

/** Values such as 0 and true are everyone's defaults, so finding one among the arguments proves nothing. */
function isDistinctive(value: unknown): boolean {
  if (typeof value === 'number') return value !== 0 && value !== 1 && value !== -1;
  return isObject(value) || (typeof value === 'string' && value !== '');
}

export function cameFromArguments(build: Build, key: Key, value: unknown): boolean {
  const distinctive = isDistinctive(value);
  return someArgument(
    build,
    (argument) =>
      (distinctive && sameValue(argument, value)) ||
      (sameValue(ownValue(argument, key), value) && (isObject(value) || isPlainObject(argument))),
  );
}
