/** Writes to finished objects: those that clear a member, and those that an early use was waiting for. */
import type { LateUse, LateWrite } from '../../trace/format.ts';
import { append, apply, forEach, isObject, SafeMap, SafeWeakMap, some } from '../builtins.ts';
import type { Key } from '../hash.ts';
import { checkpoint, run } from '../host.ts';
import { Found, peek, peeked, peekPrivate } from '../inspect/peek.ts';
import { preview, previewObject } from '../inspect/preview.ts';
import { learnSecrets } from '../inspect/privacy.ts';
import { isProxy } from '../inspect/proxies.ts';
import { CLEARS_PER_SITE } from '../limits.ts';
import { siteIndex } from '../output/tables.ts';
import type { PrivateReader } from '../protocol.ts';
import { state, updateSwitches } from '../record/state.ts';
import type { LiveSite } from '../sites.ts';
import { requireStack } from '../stack.ts';
import { collectCallers } from './callers.ts';

const Reference = WeakRef;
const { deref } = WeakRef.prototype;

const cleared = new SafeWeakMap<object, Key[]>();
/** The writes that clear too often to be followed object by object. */
const busyWrites = new SafeMap<Key, LiveSite[]>();

export function markCleared(object: object, key: Key): void {
  const keys = cleared.get(object) ?? [];
  if (!some(keys, (each) => each === key)) append(keys, key);
  cleared.set(object, keys);
}

/** A write of null or undefined, or `delete`, is about to happen. */
export function noticeClearing(
  site: LiveSite,
  object: object,
  key: Key,
  reader: PrivateReader | undefined,
): void {
  if (++site.clears > CLEARS_PER_SITE) {
    const sites = busyWrites.get(key) ?? [];
    append(sites, site);
    return void busyWrites.set(key, sites);
  }
  if (isProxy(object)) return;
  const found =
    site.isPrivate && reader ? peekPrivate(object, key, 'field', reader) : peek(object, key, false);
  if (found === Found.Set && peeked.value !== null) markCleared(object, key);
  peeked.value = peeked.holder = undefined;
}

/** `writes` are those to this member in the object's own classes. */
export function wasCleared(object: object, key: Key, writes: LiveSite[]): boolean {
  const mayHaveCleared = (site: LiveSite): boolean =>
    site.facts.within === undefined || some(writes, (own) => own === site);
  return (
    some(cleared.get(object) ?? [], (each) => each === key) ||
    some(busyWrites.get(key) ?? [], mayHaveCleared)
  );
}

interface Waiting {
  use: LateUse;
  object: WeakRef<object>;
  turn: number;
}

let waiting: Waiting[] = [];

export function awaitWrite(use: LateUse, object: object): void {
  append(waiting, { use, object: new Reference(object), turn: run.turn });
  state.awaitsWrites = true;
  updateSwitches();
}

/** `turn` is that of the use which came too early for it. */
export function lateWrite(
  site: LiveSite | undefined,
  name: string,
  value: unknown,
  turn: number,
): LateWrite {
  requireStack();
  learnSecrets(value, name);
  const shown = preview(value, name, isObject(value) ? previewObject(value, true) : undefined);
  const write: LateWrite = site
    ? { site: siteIndex(site), value: shown, calls: collectCallers() }
    : { value: shown, calls: [] };
  if (turn === run.turn) write.sameTurn = true;
  return write;
}

function settle({ use, turn }: Waiting, site: LiveSite | undefined, value: unknown): void {
  use.write = lateWrite(site, use.member, value, turn);
}

function keepWaiting(isOver: (each: Waiting) => boolean): void {
  const before = waiting;
  waiting = [];
  forEach(before, (each) => each.use.write || isOver(each) || append(waiting, each));
  state.awaitsWrites = waiting.length > 0;
  updateSwitches();
}

export function noticeLateWrite(site: LiveSite, object: unknown, key: Key, value: unknown): void {
  for (let index = 0; index < waiting.length; index++) {
    const each = waiting[index]!;
    if (each.use.member !== key || each.use.write || apply(deref, each.object, []) !== object)
      continue;
    settle(each, site, value);
    checkpoint(false);
  }
  if (some(waiting, ({ use }) => use.write)) keepWaiting(() => false);
}

/** Looks for what code that is not instrumented has stored, and gives up on objects that are gone. */
export function noticeUntracedWrites(): void {
  if (waiting.length === 0) return;
  keepWaiting((each) => {
    const object = apply(deref, each.object, []) as object | undefined;
    if (object && peek(object, each.use.member, false) === Found.Set && peeked.value !== null)
      settle(each, undefined, peeked.value);
    peeked.value = peeked.holder = undefined;
    return !object || each.use.write !== undefined;
  });
}
