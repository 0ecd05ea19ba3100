/**
 * Ties what was thrown to the constructions that it ended. Instrumented code never catches and
 * rethrows, since that would move the place that an uncaught error reports; so the error is seen
 * only at a `throw`, at the program's own `catch`, or by the host.
 */
import type { Construction, Thrown } from '../trace/format.ts';
import { append, forEach, isObject, slice } from './builtins.ts';
import { nameOf } from './class-info.ts';
import { peek, peeked } from './peek.ts';
import { preview } from './preview.ts';
import { scrub, settings } from './privacy.ts';
import { isProxy } from './proxies.ts';
import { type Build, state } from './state.ts';

const MAX_MESSAGE_LENGTH = 300;
const MAX_FAILED = 20_000;

let failed: Build[] = [];
/** Failed in an earlier turn with no error seen, and nothing was constructed since `revision`. */
let unexplained = { records: [] as Construction[], revision: 0 };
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
  // Many failures in one turn that nothing reports must not pile up.
  if (failed.length >= MAX_FAILED) failed = [];
  append(failed, build);
}

export function noteThrow(error: unknown): void {
  inFlight = describe(error);
}

/** The turn is over. A module's error reaches the host only later, so the records stay at hand. */
export function forgetException(): void {
  inFlight = undefined;
  if (failed.length === 0) return;
  unexplained = { records: [], revision: state.revision };
  forEach(
    failed,
    ({ extra }) => !extra.error && extra.record && append(unexplained.records, extra.record),
  );
  failed = [];
}

export function noteCatch(error: unknown): void {
  const late = unexplained.revision === state.revision ? unexplained.records : [];
  inFlight = undefined;
  if (failed.length === 0 && late.length === 0) return;
  const thrown = describe(error);
  forEach(late, (record) => (record.error = scrubbed(thrown)));
  forEach(failed, ({ extra }) => {
    extra.error ??= thrown;
    if (extra.record) extra.record.error = scrubbed(extra.error);
  });
  failed = [];
  state.revision++;
}
