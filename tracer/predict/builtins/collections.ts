/** Arrays, maps and sets. */
import {
  type Call,
  Cell,
  isNullish,
  itemAt,
  type List,
  listFrom,
  listOf,
  Obj,
  truthOf,
  Unknown,
  unknown,
  UNKNOWN_LIST,
  type Value,
} from '../values.ts';
import { call } from '../walk/calls.ts';
import { handOver } from '../walk/escapes.ts';
import { forEachItem } from '../walk/loops.ts';
import { get, holdsGivenData, itemsOf, setItems } from '../walk/members.ts';
import { madeFrom } from '../walk/operators.ts';
import { iterate } from '../walk/patterns.ts';
import type { Walk } from '../walk/walk.ts';
import type { Native, Realm } from './realm.ts';
import { taking } from './reflection.ts';

const isCollection = (value: Value): value is Obj => value instanceof Obj && !!value.collection;

const joined = (first: List, second: List): List =>
  first.more ? first : { items: [...first.items, ...second.items], more: second.more };

/** The index of a key among every `step`th item. Undefined if it cannot be told. */
function search({ items, more }: List, key: Value, step: number = 1): number | undefined {
  let isSure = !more;
  for (let index = 0; index < items.length; index += step) {
    if (items[index] === key) return index;
    isSure &&= !(items[index] instanceof Unknown) && !(key instanceof Unknown);
  }
  return isSure ? -1 : undefined;
}

/** Calls back for each item, and gives the results if all the items are known. */
function visit({ walk, self, args, at }: Call): List {
  const list = itemsOf(walk, self);
  const results: Value[] = [];
  forEachItem(walk, list, holdsGivenData(self), (item, index) => {
    results.push(call(walk, itemAt(args, 0), itemAt(args, 1), listOf(item, index, self), at));
    return undefined;
  });
  return !list.more && results.length === list.items.length ? listOf(...results) : UNKNOWN_LIST;
}

function change(walk: Walk, self: Value, list: List): void {
  if (isCollection(self)) setItems(walk, self, list);
}

function addArray(realm: Realm): void {
  const { arrayPrototype } = realm;
  const array = realm.class(
    'Array',
    ({ self, args, newTarget }) => {
      const list = args.items.length === 1 ? UNKNOWN_LIST : args;
      if (!newTarget || !(self instanceof Obj)) return realm.array(list);
      self.collection = { kind: 'array', list: new Cell(list) };
      return self;
    },
    arrayPrototype,
  );
  realm.add(array, {
    isArray: taking((_, value) =>
      value instanceof Unknown
        ? value.part('is array')
        : isCollection(value) && value.collection!.kind === 'array',
    ),
    from: taking(({ walk, at }, source, map) => {
      const copy = realm.array(iterate(walk, source));
      return map === undefined
        ? copy
        : realm.array(visit({ walk, self: copy, args: listOf(map), at }));
    }),
  });
  array.open.value = 'code';
  const changesInPlace: Native = ({ walk, self, args }) => {
    handOver(
      walk,
      [...itemsOf(walk, self).items.slice(0, 1), ...args.items].filter(
        (each) => !(each instanceof Obj && each.building),
      ),
    );
    change(walk, self, UNKNOWN_LIST);
    return new Unknown();
  };
  const onlyReads: Native = ({ walk, args }) => (
    handOver(walk, args.items, () => ''),
    new Unknown()
  );
  const changing = /^(pop|shift|splice|sort|reverse|fill|copyWithin)$/;
  for (const name of Object.getOwnPropertyNames(Array.prototype))
    if (name !== 'constructor' && name !== 'length')
      realm.add(arrayPrototype, { [name]: changing.test(name) ? changesInPlace : onlyReads });
  const searching: Native = (call) => (visit(call), new Unknown());
  realm.add(arrayPrototype, {
    push: ({ walk, self, args }) => (
      change(walk, self, joined(itemsOf(walk, self), args)),
      madeFrom()
    ),
    unshift: ({ walk, self, args }) => (
      change(walk, self, joined(args, itemsOf(walk, self))),
      madeFrom()
    ),
    forEach: (call) => void visit(call),
    map: (call) => realm.array(visit(call)),
    filter(call) {
      const { items, more } = visit(call);
      const kept = items.map(truthOf);
      if (more || kept.includes(undefined)) return realm.array(UNKNOWN_LIST);
      return realm.array(
        listOf(...itemsOf(call.walk, call.self).items.filter((_, at) => kept[at])),
      );
    },
    flatMap: searching,
    concat: ({ walk, self, args }) =>
      realm.array(
        args.items.reduce<List>(
          (list, each) =>
            joined(
              list,
              isCollection(each) || each instanceof Unknown ? itemsOf(walk, each) : listOf(each),
            ),
          itemsOf(walk, self),
        ),
      ),
    slice: taking(({ walk, self }, start = 0, end) =>
      realm.array(
        typeof start === 'number' && start >= 0 && end === undefined
          ? listFrom(itemsOf(walk, self), start)
          : UNKNOWN_LIST,
      ),
    ),
    join: () => madeFrom(),
  });
  const indexOf = ({ walk, self, args }: Call): number | undefined =>
    search(itemsOf(walk, self), itemAt(args, 0));
  realm.add(
    arrayPrototype,
    {
      indexOf: (call) => indexOf(call) ?? madeFrom(),
      includes: (call) => (indexOf(call) === undefined ? madeFrom() : indexOf(call)! >= 0),
    },
    true,
  );
  realm.global.with('Array', array);
}

function addKeyed(realm: Realm, name: string, kind: 'map' | 'set'): void {
  const step = kind === 'map' ? 2 : 1;
  const adder = kind === 'map' ? 'set' : 'add';
  const type = realm.class(
    name,
    taking(({ walk, self, at }, source) => {
      if (!(self instanceof Obj)) return new Unknown();
      self.collection = { kind, list: new Cell(listOf()) };
      if (isNullish(source)) return self;
      // The engine calls a subclass's own `add`.
      const add = get(walk, self, adder);
      forEachItem(walk, iterate(walk, source), holdsGivenData(source), (item) => {
        call(walk, add, self, kind === 'map' ? itemsOf(walk, item) : listOf(item), at);
        return undefined;
      });
      return self;
    }),
  );
  const prototype = type.own('prototype') as Obj;
  const keyed =
    (run: (call: Call, list: List, index: number | undefined) => Value): Native =>
    (call) => {
      const list = itemsOf(call.walk, call.self);
      return run(call, list, search(list, itemAt(call.args, 0), step));
    };
  const listed =
    (part: number): Native =>
    ({ walk, self }) => {
      const { items, more } = itemsOf(walk, self);
      return realm.array({ items: items.filter((_, at) => at % step === part % step), more });
    };
  realm.add(prototype, {
    [adder]: keyed(({ walk, self, args }, { items, more }, index) => {
      const entry = [itemAt(args, 0), itemAt(args, 1)].slice(0, step);
      const at = index === undefined || index < 0 ? items.length : index;
      change(walk, self, {
        items: items.toSpliced(at, step, ...entry),
        more: more || index === undefined,
      });
      return self;
    }),
    clear: ({ walk, self }) => void change(walk, self, listOf()),
    keys: listed(0),
    values: listed(1),
    entries: ({ walk, self }) => realm.array(kind === 'map' ? iterate(walk, self) : UNKNOWN_LIST),
    forEach: (call) =>
      void visit({
        ...call,
        self: realm.array(
          itemsOf(call.walk, call.self).items.length > 0 || itemsOf(call.walk, call.self).more
            ? UNKNOWN_LIST
            : listOf(),
        ),
      }),
  });
  realm.add(
    prototype,
    {
      has: keyed((_, __, index) => (index === undefined ? madeFrom() : index >= 0)),
      delete: keyed(({ walk, self }, { items, more }, index) => {
        if (index !== -1)
          change(
            walk,
            self,
            index === undefined ? UNKNOWN_LIST : { items: items.toSpliced(index, step), more },
          );
        return madeFrom();
      }),
      ...(kind === 'map' && {
        get: keyed((_, { items }, index) =>
          index === undefined ? new Unknown() : index < 0 ? undefined : items[index + 1],
        ),
      }),
    },
    true,
  );
  for (const other of ['union', 'intersection', 'difference', 'getOrInsert', 'getOrInsertComputed'])
    prototype.with(other, unknown({ isBuiltin: true }), false);
  realm.global.with(name, type);
}

export function addCollections(realm: Realm): void {
  addArray(realm);
  for (const name of ['Map', 'WeakMap']) addKeyed(realm, name, 'map');
  for (const name of ['Set', 'WeakSet']) addKeyed(realm, name, 'set');
}
