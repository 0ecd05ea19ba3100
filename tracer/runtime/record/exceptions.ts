/**
 * Ties what was thrown to what it ended. Instrumented code never catches and rethrows, so the error is
 * seen only at a `throw`, at the program's own `catch`, or by the host.
 */
import type { Thrown } from '../../trace/format.ts';
import { append, forEach, isObject, slice } from '../builtins.ts';
import { run } from '../host.ts';
import { nameOf, peek, peeked } from '../inspect/peek.ts';
import { preview } from '../inspect/preview.ts';
import { scrub, settings } from '../inspect/privacy.ts';
import { isProxy } from '../inspect/proxies.ts';
import type { Failure } from './state.ts';

const MAX_MESSAGE_LENGTH = 300;
const MAX_FAILURES = 20_000;
/** Promises that were waiting run before a module's error reaches the host. */
const TURNS_TO_HOST = 3;

let failures: Failure[] = [];
/** Those of an earlier turn count only until more is recorded. */
let validUntil = Infinity;
let lastTurn = 0;
let inFlight: Thrown | undefined;

function member(error: object, key: string): unknown {
  peek(error, key, false);
  const { value } = peeked;
  peeked.value = peeked.holder = undefined;
  return value;
}

function describe(error: unknown): Thrown {
  if (!isObject(error) || isProxy(error))
    return { name: 'Thrown value', message: preview(error, undefined) };
  const name = member(error, 'name');
  const message = member(error, 'message');
  return {
    name: typeof name === 'string' ? name : nameOf(member(error, 'constructor')) || 'Object',
    message: typeof message === 'string' && settings.values === 'preview' ? message : '',
  };
}

/** Scrubbed last, when the secrets among the construction's values are known. */
export function scrubbed(thrown: Thrown): Thrown {
  return { ...thrown, message: slice(scrub(thrown.message), 0, MAX_MESSAGE_LENGTH) };
}

/** `isEngines`: a read threw its own TypeError, which is no `throw` of the program's. */
export function noteFailure(record?: Failure['record'], isEngines: boolean = false): Failure {
  // Many failures in one turn that nothing reports must not pile up.
  if (validUntil !== Infinity || failures.length >= MAX_FAILURES) failures = [];
  validUntil = Infinity;
  lastTurn = run.turn;
  const failure = { error: isEngines ? undefined : inFlight, record };
  if (record && failure.error) record.error = scrubbed(failure.error);
  append(failures, failure);
  return failure;
}

export function noteThrow(error: unknown): void {
  inFlight = { ...describe(error), explicit: true };
}

/** For an exception that has been caught, or has reached the host: no traced `throw` made it. */
export const isUnexpectedTypeError = (error: unknown): boolean =>
  !inFlight && isObject(error) && !isProxy(error) && member(error, 'name') === 'TypeError';

/** The turn is over. */
export function forgetException(): void {
  inFlight = undefined;
  if (validUntil === Infinity) validUntil = run.revision;
}

export function noteCatch(error: unknown, isUncaught: boolean = false): void {
  inFlight = undefined;
  if (failures.length === 0) return;
  if (run.revision <= validUntil || (isUncaught && run.turn <= lastTurn + TURNS_TO_HOST)) {
    const thrown = describe(error);
    forEach(failures, (failure) => {
      failure.error ??= thrown;
      if (failure.record) failure.record.error = scrubbed(failure.error);
    });
    run.revision++;
  }
  failures = [];
}
