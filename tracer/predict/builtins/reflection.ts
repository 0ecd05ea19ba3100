/** `Object`, `Reflect` and `Function.prototype`, which classes, mixins and compilers' helpers are built with. */
import { logScan } from '../record/steps.ts';
import {
  ABSENT,
  Accessor,
  type Call,
  Fn,
  isNullish,
  itemAt,
  type Key,
  keyOf,
  type List,
  listFrom,
  listOf,
  Obj,
  type Slot,
  truthOf,
  Unknown,
  unknown,
  type Value,
} from '../values.ts';
import { call } from '../walk/calls.ts';
import { asBase } from '../walk/classes.ts';
import { construct, instantiate } from '../walk/construct.ts';
import { handOver, open } from '../walk/escapes.ts';
import {
  copy,
  defineOwn,
  get,
  has,
  holdsGivenData,
  itemsOf,
  keysOf,
  loaded,
  lookUp,
  set,
  setPrototype,
} from '../walk/members.ts';
import { equals, madeFrom } from '../walk/operators.ts';
import type { Walk } from '../walk/walk.ts';
import type { Native, Realm } from './realm.ts';

/** A built-in that takes its arguments by position. */
export const taking =
  (run: (call: Call, first: Value, second: Value, third: Value) => Value): Native =>
  (call) =>
    run(call, itemAt(call.args, 0), itemAt(call.args, 1), itemAt(call.args, 2));

export function describeSlot({ realm }: Walk, target: Value, key: Key | Unknown): Value {
  if (!(target instanceof Obj) || key instanceof Unknown) return new Unknown();
  const content = target.own(key);
  if (content === ABSENT) return target.open.value ? new Unknown() : undefined;
  const descriptor = realm
    .object()
    .with('enumerable', target.slot(key).isEnumerable)
    .with('configurable', true);
  return content instanceof Accessor
    ? descriptor.with('get', content.get).with('set', content.set)
    : descriptor.with('value', content as Value).with('writable', true);
}

export function slotOfDescriptor(descriptor: Value, old: Slot['value']): Value | Accessor {
  if (!(descriptor instanceof Obj) || descriptor.open.value) return new Unknown();
  const [getter, setter, value] = ['get', 'set', 'value'].map(
    (key) => lookUp(descriptor, key).content,
  );
  const or = (content: Slot['value'], other: Value): Value =>
    content === ABSENT ? other : (content as Value);
  if (getter === ABSENT && setter === ABSENT)
    return value === ABSENT && old instanceof Accessor ? old : or(value, or(old, undefined));
  const kept = old instanceof Accessor ? old : undefined;
  return new Accessor(or(getter, kept?.get), or(setter, kept?.set));
}

function defineProperty(walk: Walk, target: Value, name: Value, descriptor: Value): Value {
  const key = keyOf(name);
  if (!(target instanceof Obj)) return target;
  if (key instanceof Unknown) return (open(walk, target, 'code'), target);
  const old = target.own(key);
  const enumerable = descriptor instanceof Obj ? descriptor.own('enumerable') : ABSENT;
  const isEnumerable =
    enumerable === ABSENT
      ? old !== ABSENT && target.slot(key).isEnumerable
      : truthOf(enumerable as Value) !== false;
  defineOwn(walk, target, key, slotOfDescriptor(descriptor, old), isEnumerable);
  return target;
}

function defineProperties(walk: Walk, target: Value, descriptors: Value): Value {
  const { items, more } = keysOf(walk, descriptors);
  for (const key of items) defineProperty(walk, target, key, get(walk, descriptors, key as Key));
  if (more && target instanceof Obj) open(walk, target, 'code');
  return target;
}

function prototypeOf(walk: Walk, value: Value): Value {
  // `Sub.prototype = Object.create(require('lib').Base.prototype)`
  const prototype = loaded(walk, value);
  return prototype instanceof Unknown
    ? (asBase(walk, prototype, '(base)').own('prototype') as Obj)
    : prototype;
}

const listing = (
  how: string,
  all: boolean,
  item: (walk: Walk, object: Value, key: Key) => Value,
): Native =>
  taking(({ walk, at }, object) => {
    logScan(walk, object, how, at);
    const { items, more } = keysOf(walk, object, all);
    const array = walk.realm.array({
      items: items.map((key) => item(walk, object, key as Key)),
      more,
    });
    if (holdsGivenData(object)) array.open.value = 'data';
    return array;
  });

function constructWith(
  walk: Walk,
  type: Value,
  args: List,
  newTarget: Value,
  at: Call['at'],
): Value {
  const { building } = walk;
  // Babel's `_callSuper`, and the shims that let a function extend a class.
  if (type instanceof Fn && building && newTarget === building.chain.at(-1) && newTarget !== type)
    return construct(walk, type, building.object, args, newTarget as Fn, at);
  return instantiate(walk, type, args, at, newTarget instanceof Fn ? newTarget : undefined);
}

const argumentsIn = (walk: Walk, list: Value): List =>
  isNullish(list) ? listOf() : itemsOf(walk, list);

function addFunctionMethods(realm: Realm): void {
  realm.add(realm.functionPrototype, {
    call: ({ walk, self, args, at }) => call(walk, self, itemAt(args, 0), listFrom(args, 1), at),
    apply: taking(({ walk, self, at }, receiver, list) =>
      call(walk, self, receiver, argumentsIn(walk, list), at),
    ),
    bind({ self: target, args: given }) {
      const bound = realm.function(
        `bound ${target instanceof Fn ? target.name : ''}`.trim(),
        ({ walk, args, at }) =>
          call(
            walk,
            target,
            itemAt(given, 0),
            given.more
              ? listFrom(given, 1)
              : { items: [...given.items.slice(1), ...args.items], more: args.more },
            at,
          ),
      );
      return Object.assign(bound, { isBound: true, isBuiltin: false });
    },
  });
  realm.functionPrototype.with('length', unknown({ isSet: true }), false);
  realm.global.with(
    'Function',
    realm.class('Function', () => new Unknown(), realm.functionPrototype),
  );
}

export function addReflection(realm: Realm): void {
  const keyOnly = (_walk: Walk, _object: Value, key: Key): Value => key;
  const changing = {
    defineProperty: taking(({ walk }, target, key, descriptor) =>
      defineProperty(walk, target, key, descriptor),
    ),
    setPrototypeOf: taking(({ walk }, target, prototype) => {
      const isBase = target instanceof Fn && prototype instanceof Unknown;
      setPrototype(
        walk,
        target,
        isBase ? asBase(walk, prototype, '(base)') : prototypeOf(walk, prototype),
      );
      return target;
    }),
  };
  const looking = {
    getPrototypeOf: taking((_, target) =>
      target instanceof Obj ? target.proto.value : new Unknown(),
    ),
    getOwnPropertyDescriptor: taking(({ walk }, target, key) =>
      describeSlot(walk, target, keyOf(key)),
    ),
  };
  const same = taking((_, value) => value);

  const object = realm.class(
    'Object',
    taking(({ self, newTarget }, value) => (newTarget ? self : (value ?? realm.object()))),
    realm.objectPrototype,
  );
  realm.add(object, {
    ...changing,
    assign({ walk, args, at }) {
      const target = itemAt(args, 0);
      for (const source of args.items.slice(1)) {
        logScan(walk, source, 'assign', at);
        copy(walk, target, source);
      }
      if (args.more) copy(walk, target, new Unknown());
      return target;
    },
    create: taking(({ walk }, prototype, descriptors) =>
      defineProperties(walk, new Obj(prototypeOf(walk, prototype) as Obj | null), descriptors),
    ),
    defineProperties: taking(({ walk }, target, descriptors) =>
      defineProperties(walk, target, descriptors),
    ),
  });
  realm.add(
    object,
    {
      ...looking,
      keys: listing('keys', false, keyOnly),
      getOwnPropertyNames: listing('getOwnPropertyNames', true, keyOnly),
      values: listing('values', false, get),
      entries: listing('entries', false, (walk, target, key) =>
        realm.array(listOf(key, get(walk, target, key))),
      ),
      getOwnPropertySymbols: () => realm.array(listOf()),
      getOwnPropertyDescriptors: taking(({ walk }, target) => {
        const { items, more } = keysOf(walk, target, true);
        const descriptors = realm.object();
        for (const key of items as Key[]) descriptors.with(key, describeSlot(walk, target, key));
        descriptors.open.value = more && 'code';
        return descriptors;
      }),
      hasOwn: taking(({ walk, at }, target, key) => has(walk, target, keyOf(key), true, at)),
      is: taking((_, first, second) => equals(first, second)),
      freeze: taking((_, target) =>
        target instanceof Obj ? Object.assign(target, { isFrozen: true }) : target,
      ),
      seal: same,
      preventExtensions: same,
    },
    true,
  );
  object.open.value = 'code';

  const reflect = realm.add(realm.namespace(), {
    ...changing,
    apply: taking(({ walk, at }, fn, self, list) =>
      call(walk, fn, self, argumentsIn(walk, list), at),
    ),
    construct: taking(({ walk, at }, type, list, newTarget) =>
      constructWith(walk, type, argumentsIn(walk, list), newTarget, at),
    ),
    set: taking(({ walk }, target, key, value) => (set(walk, target, keyOf(key), value), true)),
  });
  realm.add(
    reflect,
    {
      ...looking,
      get: taking(({ walk, at }, target, key) => get(walk, target, keyOf(key), at)),
      has: taking(({ walk, at }, target, key) => has(walk, target, keyOf(key), false, at)),
      ownKeys: listing('ownKeys', true, keyOnly),
    },
    true,
  );
  // `__decorate` would hand everything to it, if it were there.
  reflect.with('decorate', undefined).with('sham', undefined);
  (reflect.own('construct') as Fn).with('sham', undefined);

  const opaque: Native = ({ walk, args }) => (handOver(walk, args.items), madeFrom());
  realm.add(realm.objectPrototype, {
    hasOwnProperty: taking(({ walk, self, at }, key) => has(walk, self, keyOf(key), true, at)),
    propertyIsEnumerable: opaque,
    isPrototypeOf: opaque,
    toString: () => madeFrom(),
    toLocaleString: () => madeFrom(),
    valueOf: ({ self }: Call) => self,
    __defineGetter__: taking(({ walk, self }, key, getter) =>
      defineProperty(walk, self, key, realm.object().with('get', getter)),
    ),
    __defineSetter__: taking(({ walk, self }, key, setter) =>
      defineProperty(walk, self, key, realm.object().with('set', setter)),
    ),
  });
  addFunctionMethods(realm);
  realm.global.with('Object', object).with('Reflect', reflect);
}
