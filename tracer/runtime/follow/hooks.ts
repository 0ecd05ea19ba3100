/**
 * What the code of `transform/follow` calls. An access begins just before the engine makes it, when its
 * object is known. One that stores, or whose value only the engine can get, also has an end.
 */
import { append, findLast, isArray, isObject, sameValue, some } from '../builtins.ts';
import { run, scheduleEndOfTurn } from '../host.ts';
import { isData, ownDescriptor, ownValue, toKey } from '../inspect/peek.ts';
import { isProxy } from '../inspect/proxies.ts';
import type { LiveSite, SiteTable } from '../sites.ts';
import { foresee } from './foresee.ts';
import { onNextGet, restoreGetter } from './getters.ts';
import { ABSENT, HIDDEN, isMarker, Manner, UNINITIALIZED } from './log.ts';
import type { PathStep, Reader } from './protocol.ts';
import {
  followed,
  look,
  noticeChange,
  record,
  seen,
  type Subject,
  subjectOf,
  takeOwn,
  unknownSubject,
  valueAt,
  variableOf,
  watchEnvironment,
} from './subjects.ts';

/** An access that has begun and not ended. */
interface Open {
  site: LiveSite;
  serial: number;
  subject: Subject;
  object: object;
  reader: Reader | undefined;
  before: unknown;
  /** The right side of a `??=` has run. */
  isFilled: boolean;
}

/** A list whose items a loop or a callback destructures. */
interface Iteration {
  site: LiveSite;
  list: unknown[];
  next: number;
}

/** Exceptions leave accesses open. A program that never gives way may throw without end. */
const MAX_OPEN = 10_000;

const open: Open[] = [];
const iterations: Iteration[] = [];
let serial = 0;
let held: unknown;

export const followingTables: SiteTable[] = [];

export function endFollowedTurn(): void {
  restoreGetter();
  // Their getters threw.
  for (let index = 0; index < open.length; index++) {
    const { site, subject, object } = open[index]!;
    if (site.hints.follow!.access === 'read')
      record(subject, object, 'read', site, HIDDEN, Manner.Accessor);
  }
  open.length = iterations.length = 0;
  held = undefined;
}

function push(access: Open): void {
  if (open.length >= MAX_OPEN) open.length = 0;
  append(open, access);
  scheduleEndOfTurn();
}

/** Takes the site's access off the stack, if one has begun since `mark`. */
function take(table: SiteTable, index: number, mark: number): Open | undefined {
  for (let at = open.length - 1; at >= 0; at--) {
    const access = open[at]!;
    if (access.site.index !== index || access.site.table !== table) continue;
    if (access.serial <= mark) return undefined;
    for (; at < open.length - 1; at++) open[at] = open[at + 1]!;
    open.length--;
    return access;
  }
  return undefined;
}

function isReadOnly(object: object, holder: object | undefined): boolean {
  const descriptor = !isProxy(object) && ownDescriptor(holder ?? object, followed.member);
  return !!descriptor && (isData(descriptor) ? !descriptor.writable : !descriptor.set);
}

function begin(site: LiveSite, object: unknown, reader?: Reader): void {
  if (!isObject(object) || followed.header === undefined) return;
  const { access, shown, hidden, variable } = site.hints.follow!;
  let subject = variable ? undefined : subjectOf(object, site);
  if (!variable && subject === undefined) return;
  const before = hidden ? HIDDEN : look(object, followed.member, reader);
  const own = takeOwn();
  const { holder } = seen;
  seen.holder = undefined;
  if (subject === undefined) subject = variableOf(site, before);
  else if (!hidden) noticeChange(subject, object, own);

  const stores = access === 'write' || access === 'update' || access === 'fill';
  if (access === 'read' || access === 'update' || access === 'fill') {
    if (before !== HIDDEN) record(subject, object, 'read', site, before);
    else if (access !== 'read' || !shown) readThroughGetter(site, subject, object, holder);
  } else if (access === 'test') {
    record(subject, object, 'read', site, before);
  } else if (access === 'copy' && own !== ABSENT && own !== HIDDEN) {
    record(subject, object, 'read', site, own);
  }
  if (
    stores &&
    access !== 'fill' &&
    (before === UNINITIALIZED ||
      (before !== ABSENT && !reader && !hidden && isReadOnly(object, holder)))
  )
    return record(subject, object, 'write', site, HIDDEN, Manner.Failed);
  const hasEnd =
    access === 'read' ? before === HIDDEN && shown : access !== 'copy' && access !== 'test';
  if (hasEnd) push({ site, serial: ++serial, subject, object, reader, before, isFilled: false });
}

function readThroughGetter(
  site: LiveSite,
  subject: Subject,
  object: object,
  holder?: object,
): void {
  onNextGet(holder, followed.member, (value) =>
    record(subject, object, 'read', site, value, Manner.Accessor),
  );
}

function end({ site, subject, object, reader, before, isFilled }: Open, result: unknown): void {
  const { access, shown, hidden, variable } = site.hints.follow!;
  if (access === 'read') return record(subject, object, 'read', site, result, Manner.Accessor);
  const after =
    hidden && !reader && followed.member[0] === '#'
      ? HIDDEN
      : look(object, followed.member, reader);
  const own = takeOwn();
  seen.holder = undefined;
  if (access === 'call') return noticeChange(subject, object, own, site);
  if (access === 'fill' && !(variable ? !sameValue(before, after) : isFilled)) return;
  subject.held = own;
  if (access === 'delete') {
    const manner = own === ABSENT ? Manner.Plain : Manner.Failed;
    return record(subject, object, 'delete', site, ABSENT, manner);
  }
  // A setter may have put a plain value in its own place.
  if (own !== ABSENT && own !== HIDDEN) return record(subject, object, 'write', site, own);
  const manner = after === HIDDEN || hidden ? Manner.Accessor : Manner.Failed;
  record(subject, object, 'write', site, shown ? result : HIDDEN, manner);
}

/** Goes along `a.b.c` as far as the object that has the member. */
function walk(site: LiveSite, from: unknown, steps: PathStep[], position: number): void {
  let object = from;
  for (let at = position; at < steps.length - 1 && isObject(object) && object !== HIDDEN; at++) {
    const step = steps[at];
    if (step === undefined) object = HIDDEN;
    else if (typeof step === 'function') object = look(object, '', step);
    else {
      object = look(object, step);
      const { holder } = seen;
      seen.holder = undefined;
      if (object === HIDDEN)
        return onNextGet(holder, step, (value) => walk(site, value, steps, at + 1));
    }
    takeOwn();
  }
  const last = steps[steps.length - 1];
  if (!isMarker(object)) return begin(site, object, typeof last === 'function' ? last : undefined);
  const { access, receiver } = site.hints.follow!;
  const owner = followed.header?.owner ?? receiver;
  if (object === HIDDEN && access === 'read' && owner === receiver)
    record(unknownSubject(), undefined, 'read', site, HIDDEN);
}

export class FollowHooks {
  readonly #table: SiteTable;

  constructor(table: SiteTable) {
    const header = table.header.follow!;
    this.#table = table;

    append(followingTables, table);
    run.revision++;
    if (followed.header || header.name === '') return;
    followed.header = header;
    followed.member = header.member;
    watchEnvironment();
  }

  /** In the place of the object: `at(site, object).member`. */
  at<Value>(index: number, object: Value, reader?: Reader): Value {
    begin(this.#table.at(index), object, reader);
    return object;
  }

  /** `keyed(site, object, key)[key]` */
  keyed<Value>(index: number, object: Value, key: unknown): Value {
    if (key === followed.member) begin(this.#table.at(index), object);
    return object;
  }

  /** `hold(0, object)[key(held(), value, site)]` evaluates each part once, and in its turn. */
  hold<Value>(_none: number, object: Value): Value {
    return (held = object);
  }

  held(): unknown {
    const object = held;
    held = undefined;
    return object;
  }

  key<Value>(object: unknown, key: Value, index: number): Value {
    if (key === followed.member) begin(this.#table.at(index), object);
    return key;
  }

  /** Ahead of code that keeps its text. The last step is the member. */
  path<Value>(index: number, root: Value, steps: PathStep[]): Value {
    const last = steps[steps.length - 1];
    if (last === followed.member || typeof last === 'function')
      walk(this.#table.at(index), root, steps, 0);
    return root;
  }

  /** A name that may not exist. A global may also be a getter, which must not run twice. */
  root(get: () => unknown, global?: string): unknown {
    const descriptor = global === undefined ? undefined : ownDescriptor(globalThis, global);
    if (descriptor && !isData(descriptor)) return HIDDEN;
    try {
      return get();
    } catch {
      return undefined;
    }
  }

  /** For a key such as `this.mode`. */
  member(object: unknown, key: string | symbol | undefined): unknown {
    const isOpen = isObject(object) && object !== HIDDEN && key !== undefined;
    const value = isOpen ? valueAt(object, key) : HIDDEN;
    return value === ABSENT ? undefined : value;
  }

  /** For a key such as `'on' + name`. */
  sum(left: unknown, right: unknown): unknown {
    const adds = (part: unknown): boolean => typeof part === 'string' || typeof part === 'number';
    return adds(left) && adds(right) ? (left as string) + (right as string) : HIDDEN;
  }

  step(key: unknown): PathStep {
    return toKey(key);
  }

  readonly foresee = foresee;

  variable(index: number, get: Reader): void {
    begin(this.#table.at(index), this, get);
  }

  /** Tells the access that ends here from one that a recursive call left open. */
  mark(): number {
    return serial;
  }

  end<Value>(mark: number, result: Value, index: number): Value {
    const access = mark === serial ? undefined : take(this.#table, index, mark);
    if (access) end(access, result);
    return result;
  }

  /** `resume(suspend(site), await value)`: other code may reach the site meanwhile. */
  suspend(index: number): Open | undefined {
    const top = open[open.length - 1];
    return top?.site.index === index ? take(this.#table, index, 0) : undefined;
  }

  resume<Value>(access: Open | undefined, value: Value): Value {
    if (access === undefined) return value;
    access.isFilled = true;
    push(access);
    return value;
  }

  /** Just before a field gets its value. */
  field<Value>(index: number, value: Value, object: object, reader?: Reader): Value {
    const site = this.#table.at(index);
    const { bare, hidden } = site.hints.follow!;
    const subject = bare && !this.#table.defines ? undefined : subjectOf(object, site);
    if (subject === undefined) return value;
    const before = hidden ? HIDDEN : look(object, followed.member, reader);
    const own = takeOwn();
    const hasAccessor = seen.holder !== undefined;
    seen.holder = undefined;
    if (!hidden) noticeChange(subject, object, own);
    // Under assign semantics, a setter takes the value.
    const isTaken = hidden || (before === HIDDEN && !this.#table.defines);
    if (!isTaken && !isProxy(object)) subject.held = value;
    record(
      subject,
      object,
      'declare',
      site,
      value,
      isTaken ? Manner.Accessor : hasAccessor ? Manner.Hiding : Manner.Plain,
    );
    return value;
  }

  /** After a literal, a parameter property or a variable's declaration has stored the value. */
  declared<Value>(index: number, object: Value, reader?: Reader): Value {
    const site = this.#table.at(index);
    const value = look(object as object, followed.member, reader);
    const own = takeOwn();
    seen.holder = undefined;
    const subject = reader ? variableOf(site, value) : subjectOf(object as object, site);
    if (subject === undefined) return object;
    subject.held = own;
    const manner = value === HIDDEN ? Manner.Accessor : Manner.Plain;
    record(subject, object as object, 'declare', site, value, manner);
    return object;
  }

  /** At the start of the member's setter, which code that is not traced may call. */
  setter(index: number, object: unknown, value: unknown): void {
    const site = this.#table.at(index);
    const subject = isObject(object) && subjectOf(object, site);
    if (!subject) return;
    const { entries } = subject.log;
    const isWriting = ({ subject: other, site }: Open): boolean =>
      other === subject && site.hints.follow!.access !== 'call';
    const last = entries[entries.length - 1];
    const isDeclaring =
      last?.op === 'declare' && last.manner === Manner.Accessor && sameValue(last.last, value);
    if (!some(open, isWriting) && !isDeclaring)
      record(subject, object, 'write', site, value, Manner.Accessor);
  }

  /** Ahead of `for (const { member } of list)` or `list.map(({ member }) => …)`. */
  iterate(index: number, list: unknown): void {
    const site = this.#table.at(index);
    const known = findLast(iterations, (each) => each.site === site);
    if (known >= 0) iterations.length = known;
    if (!isObject(list) || isProxy(list) || !isArray(list)) return;
    append(iterations, { site, list, next: 0 });
    scheduleEndOfTurn();
  }

  /** After a pattern has taken the member from an object. `values` has what it got, if that is known. */
  bound(index: number, values: unknown[], object?: unknown): void {
    const site = this.#table.at(index);
    const value = values.length > 0 ? values[0] : HIDDEN;
    const iteration = iterations[findLast(iterations, (each) => each.site === site)];
    const item = object ?? (iteration && ownValue(iteration.list, `${iteration.next++}`));
    if (!isObject(item)) return record(unknownSubject(), undefined, 'read', site, value);
    const subject = subjectOf(item, site);
    if (subject === undefined) return;
    const found = look(item, followed.member);
    noticeChange(subject, item, takeOwn());
    seen.holder = undefined;
    if (found === HIDDEN) record(subject, item, 'read', site, value, Manner.Accessor);
    else record(subject, item, 'read', site, found);
  }
}
