/**
 * What the walk computes with. A primitive stands for itself, and objects are modelled member by member.
 *
 *                 Unknown            an argument, or the result of code that was not read
 *                /       \
 *          a value      ABSENT       a member is set or unset; where two branches differ, it is Unknown
 */
import type ts from 'typescript';
import type { Building } from './record/log.ts';
import type { Scope } from './walk/scope.ts';
import type { Walk } from './walk/walk.ts';

export type Primitive = undefined | null | boolean | number | string | bigint | symbol;
export type Value = Primitive | Obj | Unknown;
/** A private name is a symbol whose description starts with `#`. */
export type Key = string | symbol;

/** A member that does not exist, or a variable whose declaration has not run. */
export const ABSENT = { isAbsent: true } as const;
export type Absent = typeof ABSENT;

/** Orders cells by age, so that a branch can tell its own from those that it shares. */
export const clock = { now: 0 };

/** Whatever can change. Only `Heap.write` changes one that a branch may share. */
export class Cell<Content = unknown> {
  value: Content | Unknown;
  born: number;

  constructor(value: Content | Unknown, born: number = clock.now) {
    this.value = value;
    this.born = born;
  }
}

export class Accessor {
  constructor(
    readonly get: Value,
    readonly set: Value,
    /** Of an `accessor` field: the private member that has its value. */
    readonly storage?: symbol,
  ) {}
}

export class Slot extends Cell<Value | Accessor | Absent> {
  isEnumerable = true;
}

export class Unknown {
  /** It is the caller's data: an argument of the construction, or a part of one. */
  isGiven = false;
  /** It is neither null nor undefined. */
  isSet = false;
  /** The engine or the browser provides it. */
  isBuiltin = false;
  /** Two branches left different things here. `onPath` is what the recorded one left. */
  merged: { onPath: unknown; other: unknown } | undefined;
  /** Reads the package that it comes from. */
  load: ((walk: Walk) => Value) | undefined;
  /** The result of `!negates`. */
  negates: Unknown | undefined;
  /** What the branch that is being walked has assumed. */
  readonly isTruthy = new Cell<boolean | undefined>(undefined);
  /** Its members and comparisons, so that the same test goes the same way twice. */
  #parts: Map<Key, Unknown> | undefined;

  part(key: Key): Unknown {
    let part = (this.#parts ??= new Map()).get(key);
    if (!part) {
      this.#parts.set(key, (part = new Unknown()));
      part.isTruthy.born = this.isTruthy.born;
      part.isGiven = this.isGiven;
      part.isBuiltin = this.isBuiltin;
    }
    return part;
  }
}

/** What code that was not read may have left in a member. */
export const ANYTHING = new Unknown();

export const unknown = (facts: Partial<Unknown>): Unknown => Object.assign(new Unknown(), facts);

/** Arguments, or the items of an array. `more`: others may follow. */
export interface List {
  items: readonly Value[];
  more: boolean;
}

export const listOf = (...items: Value[]): List => ({ items, more: false });
export const UNKNOWN_LIST: List = { items: [], more: true };
export const itemAt = ({ items, more }: List, index: number): Value =>
  index < items.length || !more ? items[index] : new Unknown();
export const listFrom = ({ items, more }: List, start: number): List => ({
  items: items.slice(start),
  more,
});

export class Obj {
  readonly born = clock.now;
  readonly slots = new Map<Key, Slot>();
  readonly proto: Cell<Obj | null>;
  /** It may have members that the walk has not seen: from code that was not read, or from the caller's data. */
  readonly open = new Cell<false | 'code' | 'data'>(false);
  /** A map's items are its keys and values in turn. */
  collection: { kind: 'array' | 'map' | 'set'; list: Cell<List> } | undefined;
  /** Set while it is under construction. */
  building: Building | undefined;
  /** Gives the members of a module's namespace. */
  exported: ((walk: Walk, name: string) => Cell) | undefined;
  isFrozen = false;
  isBuiltin = false;

  constructor(proto: Obj | null | Unknown) {
    this.proto = new Cell(proto);
  }

  /** The slot for a key, which is made if need be. */
  slot(key: Key): Slot {
    let slot = this.slots.get(key);
    if (!slot) this.slots.set(key, (slot = new Slot(ABSENT, this.born)));
    return slot;
  }

  /** Gives a new object a member. */
  with(key: Key, value: Value | Accessor, isEnumerable: boolean = true): this {
    const slot = this.slot(key);
    slot.value = value;
    slot.isEnumerable = isEnumerable;
    return this;
  }

  own(key: Key): Slot['value'] {
    const slot = this.slots.get(key);
    return slot ? slot.value : ABSENT;
  }

  get parent(): Obj | undefined {
    return this.proto.value instanceof Obj ? this.proto.value : undefined;
  }

  get list(): List {
    const list = this.collection?.list.value;
    return !list || list instanceof Unknown ? UNKNOWN_LIST : list;
  }
}

/** Where in the source something is done. */
export interface At {
  node: ts.Node;
  scope: Scope;
}

export interface Call {
  walk: Walk;
  self: Value;
  args: List;
  newTarget?: Fn | undefined;
  at: At | undefined;
}

export type Code = ts.FunctionLikeDeclaration | ts.ClassLikeDeclaration;

/** A field of a class that has been defined, with what its decorators added. */
export interface Field {
  node: ts.PropertyDeclaration;
  key: Key | Unknown;
  /** Where an `accessor` field keeps its value. */
  storage?: symbol;
  initializers: Value[];
}

export class Fn extends Obj {
  name = '';
  source: { node: Code; scope: Scope } | undefined;
  native: ((call: Call) => Value) | undefined;
  /** The object whose prototype `super.name` looks at. */
  home: Obj | undefined;
  /** Of a class: what each of its objects gets. */
  instances: { fields: Field[]; privates: Obj; initializers: Value[] } | undefined;
  /** A decorator that was not read may have put something else in its place. */
  isWrapped = false;
  isBound = false;
  /** A built-in that keeps none of its arguments. */
  onlyLooks = false;
  isExtended = false;
  /** It stands for a base whose code was not read. */
  isStandIn = false;
}

export const isNullish = (value: unknown): value is null | undefined =>
  value === undefined || value === null;

export const isPrimitive = (value: unknown): value is Primitive =>
  typeof value !== 'object' || value === null;

export const isPrivate = (key: Key): boolean =>
  typeof key === 'symbol' && key.description?.[0] === '#';

export const nameOfKey = (key: Key): string =>
  typeof key === 'string' ? key : isPrivate(key) ? key.description! : `[${key.description}]`;

export const keyOf = (value: Value): Key | Unknown =>
  typeof value === 'symbol' || value instanceof Unknown
    ? value
    : value instanceof Obj
      ? new Unknown()
      : String(value);

/** Undefined if it cannot be told. */
export function truthOf(value: Value): boolean | undefined {
  if (!(value instanceof Unknown)) return Boolean(value);
  if (value.negates) {
    const truth = truthOf(value.negates);
    return truth === undefined ? undefined : !truth;
  }
  const assumed = value.isTruthy.value;
  return assumed instanceof Unknown ? undefined : assumed;
}

export const isSet = (value: unknown): boolean =>
  value instanceof Unknown
    ? value.isSet || truthOf(value) === true
    : value !== ABSENT && !isNullish(value);
