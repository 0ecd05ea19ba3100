/**
 * Learns what a getter gives, where the code has to keep its text: a hook inside `this.items.map(f)`
 * would show in "this.items.map is not a function". The getter is swapped for one that puts it back
 * before it calls it. That is done just before the read, so none of the program's code sees the swap.
 */
import { apply, defineProperty } from '../builtins.ts';
import { scheduleEndOfTurn } from '../host.ts';
import { ownDescriptor } from '../inspect/peek.ts';
import { HIDDEN } from './log.ts';

let giveUp: (() => void) | undefined;

/** For a read that did not come after all. */
export function restoreGetter(): void {
  giveUp?.();
}

/** Calls `then` with the value of the next read, or with `HIDDEN` if there is none to be had. */
export function onNextGet(
  holder: object | undefined,
  key: string | symbol,
  then: (value: unknown) => void,
): void {
  restoreGetter();
  const descriptor = holder && ownDescriptor(holder, key);
  const original = descriptor?.get;
  if (!original || !descriptor.configurable)
    return then(descriptor && !original ? undefined : HIDDEN);
  const install = (get: () => unknown): unknown =>
    defineProperty(holder, key, { __proto__: null, get } as PropertyDescriptor);
  const restore = (): void => {
    giveUp = undefined;
    install(original);
  };
  install(function (this: unknown): unknown {
    restore();
    let value: unknown = HIDDEN;
    try {
      return (value = apply(original, this, []));
    } finally {
      then(value);
    }
  });
  giveUp = () => {
    restore();
    then(HIDDEN);
  };
  scheduleEndOfTurn();
}
