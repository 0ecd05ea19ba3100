/** The other globals, and Node's modules, as far as they bear on the order of initialization. */
import { logScan } from '../record/steps.ts';
import {
  type Call,
  Fn,
  isPrimitive,
  listOf,
  Obj,
  truthOf,
  Unknown,
  unknown,
  type Value,
} from '../values.ts';
import { call } from '../walk/calls.ts';
import { asBase } from '../walk/classes.ts';
import { handOver } from '../walk/escapes.ts';
import { attempt, Stop } from '../walk/exits.ts';
import { defineOwn, setPrototype } from '../walk/members.ts';
import { madeFrom, not } from '../walk/operators.ts';
import type { Native, Realm } from './realm.ts';
import { taking } from './reflection.ts';

const ERRORS = ['TypeError', 'RangeError', 'SyntaxError', 'ReferenceError'];
const TIMERS = [
  'setTimeout',
  'setInterval',
  'setImmediate',
  'queueMicrotask',
  'requestAnimationFrame',
];

const allAre = (names: string[], native: Native): Record<string, Native> =>
  Object.fromEntries(names.map((name) => [name, native]));

function captureStackTrace({ walk, args }: Call): undefined {
  const [error] = args.items;
  if (error instanceof Obj) defineOwn(walk, error, 'stack', madeFrom(), false);
}

function addErrors(realm: Realm): void {
  const add = (name: string, prototype: Obj): Fn => {
    const type = realm.class(
      name,
      taking(({ walk, self, newTarget }, message) => {
        const error = newTarget ? (self as Obj) : new Obj(prototype);
        if (message !== undefined) defineOwn(walk, error, 'message', message, false);
        error.with('stack', madeFrom(), false);
        return error;
      }),
      prototype.with('name', name, false).with('message', '', false),
    );
    realm.add(type, { captureStackTrace }, true).open.value = 'code';
    realm.global.with(name, type);
    return type;
  };
  const base = realm.object().with('cause', new Unknown(), false);
  add('Error', base);
  for (const name of ERRORS) add(name, new Obj(base));
}

function addSymbol(realm: Realm): void {
  const registry = new Map<Value, symbol>();
  const fresh = (description: Value): symbol =>
    Symbol(typeof description === 'string' ? description.replace(/^#/, ' #') : 'symbol');
  const type = realm.function(
    'Symbol',
    taking((_, description) => fresh(description)),
  );
  realm.add(type, {
    for: taking((_, key) => registry.get(key) ?? registry.set(key, fresh(key)).get(key)),
  });
  for (const name of [
    'iterator',
    'asyncIterator',
    'toStringTag',
    'toPrimitive',
    'hasInstance',
    'species',
    'dispose',
    'asyncDispose',
    'metadata',
  ])
    type.with(name, Symbol(`Symbol.${name}`));
  type.open.value = 'code';
  realm.global.with('Symbol', type);
}

const scanning = (how: string): Native =>
  taking(({ walk, at }, value) => (logScan(walk, value, how, at), madeFrom(value)));

export function addGlobals(realm: Realm): void {
  const { global } = realm;
  addErrors(realm);
  addSymbol(realm);
  const convert = (to: (value: unknown) => Value): Native =>
    taking((_, value) =>
      isPrimitive(value) && typeof value !== 'symbol' ? to(value) : madeFrom(value),
    );
  realm.add(
    global,
    {
      ...allAre(TIMERS, () => madeFrom()),
      String: convert(String),
      Number: convert(Number),
      Boolean: taking((_, value) => truthOf(value) ?? not(not(value))),
      structuredClone: scanning('structuredClone'),
    },
    true,
  );
  for (const name of ['String', 'Number', 'Boolean']) (global.own(name) as Fn).open.value = 'code';
  const promise = realm.class(
    'Promise',
    taking(({ walk, self, at }, executor) => {
      const settle = realm.function('resolve', () => undefined);
      attempt(() => call(walk, executor, undefined, listOf(settle, settle), at));
      return self;
    }),
    realm.namespace(),
  );
  promise.open.value = 'code';
  const proxy = realm.class('Proxy', ({ walk, args }) => {
    handOver(walk, args.items.slice(0, 1), () => 'it is wrapped in a `Proxy`');
    return unknown({ isSet: true });
  });
  const process = realm.add(realm.namespace(), {
    exit() {
      throw new Stop('exit');
    },
    nextTick: () => undefined,
  });
  const logs = allAre(
    ['log', 'info', 'warn', 'error', 'debug', 'trace', 'assert'],
    () => undefined,
  );
  global
    .with('NaN', NaN)
    .with('Infinity', Infinity)
    .with('globalThis', global)
    .with('Promise', promise)
    .with('Proxy', proxy)
    .with('process', process)
    .with('console', realm.add(realm.namespace(), logs))
    .with('JSON', realm.add(realm.namespace(), { stringify: scanning('stringify') }, true));
}

/** What importing one of Node's own modules gives. */
export function nodeModule(realm: Realm, name: string): Obj {
  const module = realm.namespace();
  if (name === 'util')
    realm.add(module, {
      inherits: taking(({ walk }, type, base) => {
        const prototype = asBase(walk, base, '(base)').own('prototype') as Obj;
        if (type instanceof Fn) setPrototype(walk, type.own('prototype') as Value, prototype);
        return undefined;
      }),
    });
  return module.with('default', module);
}
