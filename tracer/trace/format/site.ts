import { array, object, optional, picklist, type InferOutput } from 'valibot';
import { flag, index, positive, text, whole } from './parts.ts';
import { Use } from './use.ts';

export const SiteKind = picklist([
  'class',
  'constructor',
  /** The part of a constructor that follows its field initializers. */
  'body',
  'method',
  'getter',
  'setter',
  'function',
  'field',
  'parameter-property',
  'static-block',
  'default-argument',
  /** `super(...)`, or `Base.call(this)` in a constructor function. */
  'super',
  /** One argument of a super call. */
  'argument',
  'read',
  'write',
  'escape',
  /** A read of the whole object. `name` says how: `spread`, `for-in`, `keys`, `stringify` and so on. */
  'scan',
  'new',
  /** A use of `this` that may come before `super()` has returned. */
  'this',
  /** A use of a class or of a module's variable that may come before its definition. */
  'class-use',
]);
export type SiteKind = InferOutput<typeof SiteKind>;

/** A place in the source, with what the transformer knows about it. */
export const Site = object({
  ...Use.entries,
  kind: SiteKind,
  /** Index into `files`. */
  file: index,
  /** Lines and columns start at 1 and count UTF-16 units; the end is exclusive. */
  line: positive,
  column: positive,
  endLine: positive,
  endColumn: positive,
  /** The class, member, parameter or function named here. Private names keep their `#`. */
  name: optional(text),
  /** The site of the class in whose text this lies; for a private name, the class that declares it. */
  owner: optional(index),
  /** Class: the sites of its fields, parameter properties and accessors, and of the writes to `this` in its constructor and the methods that this calls. Also its other writes to a member that a construction found unset. */
  members: optional(array(index)),
  /** Class: it has an `extends` clause. */
  derived: flag,
  /** Class: it is a constructor function. */
  es5: flag,
  /** Constructor function: another function of its file runs its base, as on first use. */
  defersBase: flag,
  /** Class use: the file uses the name with `new`, `extends` or `.prototype`. */
  constructed: flag,
  /** Class: the specifier that its base is imported from. Class use: the one that it is imported from. */
  from: optional(text),
  /** Constructor: the source has none. */
  implicit: flag,
  /** Constructor or function: its parameters' names. */
  parameters: optional(array(text)),
  static: flag,
  /** Field: it has no initializer. */
  bare: flag,
  /** Field: `declare` or `abstract`, so it never runs. */
  ambient: flag,
  /** Field: marked `?`, or its type admits undefined. */
  optional: flag,
  /** Field: it stands in a TypeScript file, and its type is not `any` or `unknown`. */
  typed: flag,
  /** Field: its type is `never`, so it is meant to hold nothing. */
  never: flag,
  /** Field: declared with `accessor`. */
  accessor: flag,
  /** Field: its initializer is a function or a class. */
  callable: flag,
  /** Field: `abstract`, which is `ambient` too. */
  abstract: flag,
  /** Class, field, accessor, method or parameter property: the names of its decorators. */
  decorators: optional(array(text)),
  /** Field: the members of `this` that its initializer reads outside closures. */
  needs: optional(array(text)),
  /** Field: it holds a function that mentions `this`. */
  usesThis: flag,
  /** Function or method. */
  async: flag,
  /** Constructor or function: what it does with each parameter. */
  parameterUses: optional(array(Use)),
  /** Constructor or function: the names of the methods that it calls on `this`. */
  calls: optional(array(text)),
  /** Read: `super.name`. */
  super: flag,
  /** Write or field: the value, if it is a short literal. */
  literal: optional(text),
  /** Write: the value may be a default, as in `a ?? 1`, `c ? a : 1` or `else this.x = 1`. */
  mayDefault: flag,
  /** Write or field: the value, if it is a name such as `size` or `Mode.Dark`, or a function that does nothing. */
  valueName: optional(text),
  /** Write: a call or a `new` has a part in the value. */
  built: flag,
  /** Write to `this`: the site of the function, method or constructor that it stands in. */
  within: optional(index),
  /** Write: a statement of the constructor itself, outside any branch. */
  unconditional: flag,
  /** Unconditional write: the file allows for the member to be missing, as in `this.all ||= []`. */
  guarded: flag,
  /** Escape: what is handed out is a closure over the object. */
  closure: flag,
  /** Class use: the member that is taken from it, as in `lib.Name` where `lib` was required. */
  member: optional(text),
  /** Class use: the name under which it is exported, if that differs. */
  imported: optional(text),
  /**
   * Class use: what the name stands for. Left out for an import of unknown kind. `required` holds what `require` gave,
   * and `copied` a member of that, taken at the top level.
   */
  binding: optional(picklist(['class', 'enum', 'variable', 'required', 'copied'])),
  /** Class use: the line of its declaration, if that is in the same file. */
  declaredAt: optional(positive),
  /** Class use: it is in a decorator's arguments, or a type that `emitDecoratorMetadata` evaluates. */
  context: optional(picklist(['decorator', 'metadata'])),
  /** Write, or read of a method that is called: a bit for each parameter of the enclosing function that the value or the arguments depend on. */
  dependsOn: optional(whole),
  /** Escape: the object is stored here (assigned, or added to a collection), not merely passed on. */
  stores: flag,
  /** Escape: members are copied onto the object, by `Object.assign`. */
  copies: flag,
  /** Kinds of finding that an `initrace-ignore` comment silences here; `*` for all. */
  ignore: optional(array(text)),
});
export interface Site extends InferOutput<typeof Site> {}
