/** The built-in objects. One that is not modelled is an unknown value, like any other code that is not read. */
import {
  type Call,
  Cell,
  Fn,
  isPrimitive,
  type Key,
  type List,
  listOf,
  Obj,
  type Primitive,
  unknown,
  type Value,
} from '../values.ts';
import { madeFrom } from '../walk/operators.ts';
import { addCollections } from './collections.ts';
import { addGlobals } from './globals.ts';
import { addReflection } from './reflection.ts';

export type Native = (call: Call) => Value;

/** The methods of texts whose cost is in step with their length. */
const TEXT_METHODS =
  /^(at|charAt|charCodeAt|concat|endsWith|includes|indexOf|lastIndexOf|replace|slice|split|startsWith|substr|substring|toLowerCase|toString|toUpperCase|trim)$/;

export class Realm {
  readonly objectPrototype = new Obj(null);
  readonly functionPrototype = new Obj(this.objectPrototype);
  readonly arrayPrototype = new Obj(this.objectPrototype);
  readonly global = this.namespace();
  /** Has any member. */
  readonly unknownObject = this.namespace();
  readonly #instancePrototypes = new Map<string, Obj>();

  constructor() {
    for (const each of [this.objectPrototype, this.functionPrototype, this.arrayPrototype])
      each.isBuiltin = true;
    addReflection(this);
    addCollections(this);
    addGlobals(this);
  }

  object(): Obj {
    return new Obj(this.objectPrototype);
  }

  array(list: List): Obj {
    const array = new Obj(this.arrayPrototype);
    array.collection = { kind: 'array', list: new Cell(list) };
    return array;
  }

  function(name: string, native: Native): Fn {
    return Object.assign(new Fn(this.functionPrototype), { name, native, isBuiltin: true });
  }

  class(name: string, native: Native, prototype: Obj = this.object()): Fn {
    const fn = this.function(name, native).with('prototype', prototype, false);
    prototype.with('constructor', fn, false).isBuiltin = true;
    return fn;
  }

  /** An object such as `Math`, of which only some members are modelled. */
  namespace(): Obj {
    const object = this.object();
    object.isBuiltin = true;
    object.open.value = 'code';
    return object;
  }

  add(holder: Obj, natives: Record<string, Native>, onlyLooks: boolean = false): Obj {
    for (const [name, native] of Object.entries(natives))
      holder.with(name, Object.assign(this.function(name, native), { onlyLooks }), false);
    return holder;
  }

  /** An object whose contents are not modelled. */
  builtinInstance(name: string): Obj {
    let prototype = this.#instancePrototypes.get(name);
    if (!prototype) {
      this.#instancePrototypes.set(name, (prototype = this.namespace()));
      this.class(name, ({ self }) => self, prototype);
    }
    return new Obj(prototype);
  }

  memberOfPrimitive(value: NonNullable<Primitive>, key: Key): Value {
    if (!(key in Object(value))) return undefined;
    const member: unknown = Object(value)[key];
    if (isPrimitive(member) && typeof member !== 'function') return member;
    if (typeof value !== 'string' || typeof key !== 'string' || !TEXT_METHODS.test(key))
      return unknown({ isBuiltin: true, isSet: true });
    return this.function(key, ({ args: { items, more } }) => {
      const isPlain = (item: Value): boolean =>
        typeof item === 'string' || typeof item === 'number';
      if (more || !items.every(isPlain)) return madeFrom(...items);
      const result: unknown = (member as () => unknown).apply(value, items as []);
      return Array.isArray(result) ? this.array(listOf(...result)) : (result as Value);
    });
  }
}
