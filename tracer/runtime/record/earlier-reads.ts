/** When a member gets a value after it was read, observes what that value would have meant to the reads. */
import { givesTheSame } from '../../trace/operand.ts';
import { hasOwn, sameValue } from '../builtins.ts';
import { isEmpty } from '../inspect/contents.ts';
import { hasValue, ownValue } from '../inspect/peek.ts';
import { SOME_FUNCTION, UNSEEN } from '../inspect/preview.ts';
import { isPlainObject } from '../inspect/privacy.ts';
import { cameFromArguments } from './arguments.ts';
import { addToHash } from './log.ts';
import { type Entry, Flag } from './state.ts';

/** `this.look.size` is the same after `this.look = { ...this.look, scale: 2 }`. */
function keepsKey({ site, value: old }: Entry, value: unknown): boolean | undefined {
  const key = site!.facts.usage === 'dereference' ? site!.next[0]?.key : undefined;
  if (key === undefined || !isPlainObject(old) || !isPlainObject(value) || !hasOwn(old, key))
    return undefined;
  return sameValue(ownValue(old, key), ownValue(value, key));
}

/** `store` has just been logged. */
export function compareWithEarlierReads(store: Entry): void {
  const { key, value, subject } = store;
  if (value === undefined || value === UNSEEN) return;
  let hasReads = false;
  for (let entry = store.previous; entry !== undefined; entry = entry.previous) {
    if (entry.key !== key) continue;
    if (entry.op !== 'read') {
      if (entry.value === undefined) continue;
      break;
    }
    hasReads = true;
    const old = hasValue(entry.found) ? entry.value : undefined;
    const isSame = givesTheSame(entry.site!.facts, old, value) ?? keepsKey(entry, value);
    if (isSame === undefined) continue;
    entry.flags |= isSame ? Flag.Same : Flag.Differs;
    addToHash(subject!, entry.site!.hash, isSame ? Flag.Same : Flag.Differs);
  }
  // `this.count += 1` is the usual case, and a search of the arguments would cost more than it does.
  if (
    !hasReads ||
    (store.flags & Flag.Replaced && store.op === 'write' && !(store.flags & Flag.Untraced))
  )
    return;
  if (value !== SOME_FUNCTION && isEmpty(value)) store.flags |= Flag.Empty;
  if (cameFromArguments(subject!, key!, value)) store.flags |= Flag.Given;
  addToHash(subject!, store.site!.hash, store.flags);
}
