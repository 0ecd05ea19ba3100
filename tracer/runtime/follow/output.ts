/** The followed name's histories, as the trace has them. */
import type { Followed, History, HistoryEvent } from '../../trace/format.ts';
import { append, forEach, isObject, mapForEach, mapList, sameValue } from '../builtins.ts';
import { preview, previewObject } from '../inspect/preview.ts';
import { learnSecrets, maskSecrets } from '../inspect/privacy.ts';
import { siteIndex } from '../output/tables.ts';
import { followingTables } from './hooks.ts';
import {
  ABSENT,
  type Entry,
  type Group,
  groups,
  HIDDEN,
  isMarker,
  isRemarkable,
  left,
  Manner,
  reached,
  UNINITIALIZED,
} from './log.ts';
import { followed, knownSubject, look, otherOwners, seen, takeOwn } from './subjects.ts';

const MAX_UNREACHED = 100;

function valueOf(
  value: unknown,
  name: string,
  taken?: string,
): Pick<HistoryEvent, 'value' | 'empty'> {
  if (value === HIDDEN) return {};
  if (value === UNINITIALIZED) return { empty: 'uninitialized' };
  if (value === ABSENT) return { value: 'undefined', empty: 'absent' };
  const text = preview(value, name, taken);
  if (value === undefined) return { value: text, empty: 'undefined' };
  return value === null ? { value: text, empty: 'null' } : { value: text };
}

function eventOf(entry: Entry): HistoryEvent {
  const { op, site, value, last, count, calls, manner } = entry;
  const isOrdinary = !isObject(value) && !isRemarkable(value);
  return {
    op,
    ...(site && { site: siteIndex(site) }),
    ...valueOf(value, entry.name, entry.taken),
    ...(manner === Manner.Accessor && { accessor: true }),
    ...(manner === Manner.Failed && { failed: true }),
    ...(manner === Manner.Hiding && { hides: true }),
    count,
    ...(!sameValue(value, last) && { last: preview(last, entry.name) }),
    ...(isOrdinary && entry.values.overflowed && { varies: true }),
    ...(entry.later && { later: true }),
    calls: mapList(calls, (_, index) => calls[calls.length - 1 - index]!),
  };
}

/** A change since the last event. It is not logged, since a snapshot may come in the middle of a write. */
function lastChangeOf({ log, count, length }: Group): HistoryEvent | undefined {
  const object = count === 1 && length === log.entries.length ? log.object?.deref() : undefined;
  if (object === undefined || followed.member[0] === '#') return undefined;
  look(object, followed.member);
  const own = takeOwn();
  seen.holder = undefined;
  if (own === HIDDEN || sameValue(own, knownSubject(object)!.held)) return undefined;
  const { name } = log.entries[length - 1]!;
  learnSecrets(own, name);
  const taken = isObject(own) && !isMarker(own) ? previewObject(own, true) : undefined;
  return {
    op: own === ABSENT ? 'delete' : 'write',
    ...valueOf(own, name, taken),
    count: 1,
    calls: [],
  };
}

function historyOf(group: Group): History {
  const { log, count, length } = group;
  const events: HistoryEvent[] = [];
  for (let index = 0; index < length; index++) append(events, eventOf(log.entries[index]!));
  const change = lastChangeOf(group);
  const lastChange = change ? append(events, change) : group.lastChange;
  return {
    kind: log.kind,
    owners: log.owners,
    count,
    events,
    ...(lastChange >= 0 && { lastChange }),
    ...(log.test !== undefined && { test: maskSecrets(log.test) }),
  };
}

/** Undefined if no name is followed. */
export function followedSoFar(): Followed | undefined {
  if (followed.header === undefined) return undefined;
  mapForEach(groups, ({ log }: Group) =>
    forEach(log.entries, ({ value, last, name }) => {
      if (!isObject(value)) learnSecrets(value, name);
      if (!isObject(last)) learnSecrets(last, name);
    }),
  );
  const result: Followed = {
    name: followed.header.name,
    histories: [],
    unreached: [],
    otherOwners: [],
    ...(left.out > 0 && { dropped: left.out }),
  };
  mapForEach(groups, (group: Group) => append(result.histories, historyOf(group)));
  mapForEach(otherOwners, (_: true, name: string) => append(result.otherOwners, name));
  forEach(followingTables, (table) =>
    forEach(table.all(table.header.follow!.writes), (site) => {
      if (!reached.has(site) && result.unreached.length < MAX_UNREACHED)
        append(result.unreached, siteIndex(site));
    }),
  );
  return result;
}
