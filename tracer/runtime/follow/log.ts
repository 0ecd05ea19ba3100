/**
 * The events of each object, and the groups of objects that have had the same ones. An object's log
 * lists each kind of event once, and dies with it. So memory grows with the source, not with time.
 */
import type { Caller, History, HistoryEvent } from '../../trace/format.ts';
import { append, findLast, isObject, join, SafeMap } from '../builtins.ts';
import { hashKey, mix } from '../hash.ts';
import { checkpoint, run, scheduleEndOfTurn } from '../host.ts';
import { previewObject } from '../inspect/preview.ts';
import { learnSecrets } from '../inspect/privacy.ts';
import type { LiveSite } from '../sites.ts';
import { collectCallers } from '../watch/callers.ts';

/** How many numbers or texts one site tells apart. Ids and counters soon have more. */
const VALUES_PER_SITE = 4;
/** Past these, only the first event of a kind gets in. */
const MAX_ENTRIES = 200;
const MAX_GROUPS = 300;
const MAX_CALL_LISTS = 3000;

/** Stand for what is no value of the program's. */
export const ABSENT = { __proto__: null };
export const UNINITIALIZED = { __proto__: null };
export const HIDDEN = { __proto__: null };
/** Stands for an object, which the log must not keep alive. */
export const SOME_OBJECT = { __proto__: null };

export const isMarker = (value: unknown): boolean =>
  value === ABSENT || value === UNINITIALIZED || value === HIDDEN;

export type Op = HistoryEvent['op'];
const OPS = { read: 1, write: 2, declare: 3, delete: 4 };

export enum Manner {
  Plain,
  Accessor,
  Failed,
  Hiding,
}

export interface Entry {
  key: number;
  op: Op;
  site: LiveSite | undefined;
  manner: Manner;
  value: unknown;
  /** The preview of an object. */
  taken: string | undefined;
  /** The name that decides whether the value is a secret. */
  name: string;
  last: unknown;
  count: number;
  later: boolean;
  calls: Caller[];
  values: SiteValues;
}

/** The values that a site has had, each with a number. */
export interface SiteValues {
  numbers: SafeMap<unknown, number>;
  ordinary: number;
  overflowed: boolean;
}

export interface Group {
  key: number;
  count: number;
  /** One of its objects had the first `length` entries of this log when it joined. */
  log: Log;
  length: number;
  lastChange: number;
}

export const groups = new SafeMap<number, Group>();
export const reached = new SafeMap<LiveSite, true>();
export const left = { out: 0 };
const seenKeys = new SafeMap<number, true>();
const callLists = new SafeMap<number, Caller[]>();
const NO_CALLS: Caller[] = [];

const newValues = (): SiteValues => ({ numbers: new SafeMap(), ordinary: 0, overflowed: false });
const untracedValues = newValues();

/** A value that tells histories apart however many others its site has had. */
export const isRemarkable = (value: unknown): boolean =>
  value === undefined || value === null || value !== value || typeof value === 'boolean';

function numberOf(value: unknown, values: SiteValues): number {
  if (typeof value === 'function') return -1;
  if (isObject(value) && !isMarker(value)) return -2;
  let number = values.numbers.get(value);
  if (number !== undefined) return number;
  if (!isRemarkable(value) && !isMarker(value) && values.ordinary++ >= VALUES_PER_SITE) {
    values.overflowed = true;
    return typeof value === 'string' ? -3 : -4;
  }
  values.numbers.set(value, (number = values.numbers.size));
  return number;
}

export class Log {
  readonly kind: History['kind'];
  readonly owners: string[];
  readonly entries: Entry[] = [];
  readonly test = run.test;
  /** The object, for a last look. Only the first few logs have it. */
  object: WeakRef<object> | undefined = undefined;
  group: Group | undefined = undefined;
  #hash: number;
  #lastChange = -1;
  #lastWriter = 0;
  #turn = -1;
  /** It holds the first event of some kind, so no cap may drop it. */
  #isPinned = false;
  #isCounted = false;

  constructor(kind: History['kind'], owners: string[], hash = hashKey(kind + join(owners))) {
    this.kind = kind;
    this.owners = owners;
    this.#hash = hash;
  }

  /** Returns whether no object has had this history before. */
  add(op: Op, site: LiveSite | undefined, value: unknown, manner: Manner, name: string): boolean {
    const { entries } = this;
    const values = site ? ((site.cache ??= newValues()) as SiteValues) : untracedValues;
    const place = site ? site.hash : 1;
    const kind = mix(mix(place, OPS[op] * 4 + manner), numberOf(value, values));
    const key = entries.length < MAX_ENTRIES ? mix(kind, this.#lastWriter) : kind;
    const kept = isObject(value) && !isMarker(value) ? SOME_OBJECT : value;
    const isChange = op !== 'read' && manner !== Manner.Failed;
    const later = this.#turn !== run.turn && entries.length > 0;
    if (isChange) this.#lastWriter = place;
    this.#turn = run.turn;
    run.revision++;
    scheduleEndOfTurn();

    const known = findLast(entries, (entry) => entry.key === key);
    if (known >= 0) {
      entries[known]!.count++;
      entries[known]!.last = kept;
      if (isChange && known !== this.#lastChange) this.#regroup(known);
      return false;
    }

    const isFirst = !seenKeys.has(key);
    this.#hash = mix(this.#hash, key);
    let calls = callLists.get(this.#hash);
    const isNew = calls === undefined && (isFirst || callLists.size < MAX_CALL_LISTS);
    if (isNew) {
      callLists.set(this.#hash, (calls = site ? collectCallers() : NO_CALLS));
      learnSecrets(value, name);
    }
    const taken = kept === SOME_OBJECT ? previewObject(value as object, isNew) : undefined;
    calls ??= NO_CALLS;
    // prettier-ignore
    const index = append(entries, {
      key, op, site, manner, value: kept, taken, name, last: kept, count: 1, later, calls, values,
    });
    this.#isPinned ||= isFirst;
    this.#regroup(isChange ? index : this.#lastChange);
    if (isFirst) {
      seenKeys.set(key, true);
      if (site) reached.set(site, true);
      checkpoint(false);
    }
    return isNew;
  }

  #regroup(lastChange: number): void {
    const { group: old, entries } = this;
    const wasLeftOut = old === undefined && this.#isCounted;
    if (old && --old.count === 0) groups.delete(old.key);
    const key = mix(this.#hash, (this.#lastChange = lastChange));
    let group = groups.get(key);
    if (group === undefined && (groups.size < MAX_GROUPS || this.#isPinned)) {
      group = { key, count: 0, log: this, length: entries.length, lastChange };
      groups.set(key, group);
    }
    if (group) {
      group.count++;
      // The object that stood for the group has moved on.
      if (group.count > 1 && group.log.group !== group) group.log = this;
    }
    left.out += (group ? 0 : 1) - (wasLeftOut ? 1 : 0);
    this.group = group;
    this.#isCounted = true;
  }
}
