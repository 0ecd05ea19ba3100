/** What the transformer tells the recorder about the name that it follows. */

/** In the header of each file that has hooks for the name. */
export interface FollowHeader {
  /** Empty in a file whose hooks serve for any name. */
  name: string;
  member: string;
  owner?: string | undefined;
  /** The sites that would give the name a value. */
  writes: number[];
}

/**
 * What the code at a site does. `update` is `x += 1`, `fill` is `x ??= 1`, `test` is `'x' in object`,
 * `copy` is `{ ...object }`,
 * and `call` is `Object.assign(object, …)`, which may or may not touch the member.
 */
export type Access =
  'read' | 'test' | 'write' | 'update' | 'fill' | 'delete' | 'declare' | 'copy' | 'call';

export interface FollowHint {
  access: Access;
  /** What the code calls the object: `config` in `app.config.port`, and the class for `this`. */
  receiver?: string | undefined;
  /** The receiver, if its name tells of a secret. */
  secretName?: string | undefined;
  /** The object is `this`. */
  self?: boolean | undefined;
  /** Read: `end` is given its value. Write: the value that `end` is given is the one assigned. */
  shown?: boolean | undefined;
  /** No look at the object tells the value, as for `super.name` or a private getter. */
  hidden?: boolean | undefined;
  /** Field: it has no initializer, so it runs only under define semantics. */
  bare?: boolean | undefined;
  variable?: 'local' | 'exported' | 'imported' | undefined;
}

/** Gives a private member or a variable, and throws if that does not exist yet. */
export type Reader = (object: unknown) => unknown;

/** One step of `a.b.#c`. Undefined for a key that only the program's code could work out. */
export type PathStep = string | symbol | Reader | undefined;

/** What code needs of a value, if it is not to throw. */
export type Demand = 'call' | 'optional-call' | 'iterate' | 'destructure';
