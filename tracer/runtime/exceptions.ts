/**
 * Ties what was thrown to the constructions that it ended. Instrumented code never catches and
 * rethrows, since that would move the place that an uncaught error reports; so the error is seen
 * only at a `throw`, at the program's own `catch`, or by the host.
 */
import type { Thrown } from '../trace/format.ts';
import { append, forEach, isObject, slice } from './builtins.ts';
import { nameOf } from './class-info.ts';
import { peek, peeked } from './peek.ts';
import { preview } from './preview.ts';
import { scrub, settings } from './privacy.ts';
import { isProxy } from './proxies.ts';
import { type Build, state } from './state.ts';

const MAX_MESSAGE_LENGTH = 300;

let failed: Build[] = [];
let inFlight: Thrown | undefined;

function member(error: object, key: string): unknown {
  peek(error, key, false);
  return peeked.value;
}

function describe(error: unknown): Thrown {
  if (!isObject(error) || isProxy(error)) {
    return { name: 'Thrown value', message: preview(error, undefined) };
  }
  const name = member(error, 'name');
  const message = member(error, 'message');
  const shown = typeof message === 'string' && settings.values === 'preview' ? message : '';
  return {
    name: typeof name === 'string' ? name : nameOf(member(error, 'constructor')) || 'Object',
    message: shown,
  };
}

/** Scrubbed last, when the secrets among the construction's values are known. */
export function scrubbed({ name, message }: Thrown): Thrown {
  return { name, message: slice(scrub(message), 0, MAX_MESSAGE_LENGTH) };
}

export function noteFailure(build: Build): void {
  build.extra.error = inFlight;
  append(failed, build);
}

export function noteThrow(error: unknown): void {
  inFlight = describe(error);
}

/** The exception has stopped travelling without being seen. */
export function forgetException(): void {
  inFlight = undefined;
  if (failed.length > 0) failed = [];
}

export function noteCatch(error: unknown): void {
  if (failed.length > 0) {
    const thrown = describe(error);
    forEach(failed, ({ extra }) => {
      extra.error ??= thrown;
      if (extra.record) extra.record.error = scrubbed(extra.error);
    });
    state.revision++;
  }
  forgetException();
}
