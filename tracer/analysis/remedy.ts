import type { Location } from './finding.ts';

/**
 * The first fix of a finding's advice, as data, where it is one that a machine may be able to make.
 * A rule names it from what happened. Whether the source allows it is decided when the edits are made.
 * `field` is the place of a field's declaration.
 */
export type Remedy =
  /** A field without an initializer wipes a value or hides an accessor: `declare` it, or remove it. */
  | { type: 'declare'; field: Location }
  /** An initializer wipes what was stored during `super()`: `this.x ??= …` in the constructor. */
  | { type: 'default-in-constructor'; field: Location }
  /** An initializer goes past a setter: `this.x = …` in the constructor. */
  | { type: 'assign-in-constructor'; field: Location }
  /** A field, or an assignment in the same function, moves above the code that led to the finding. */
  | { type: 'move-up'; declaration: Location }
  /** The initializer of `field` needs `needs`, a parameter property or a write in the constructor. */
  | { type: 'move-into-constructor'; field: Location; needs: Location }
  /** A base reads the field early. Fields of that name in its bases and subclasses change with it. */
  | { type: 'getter'; field: Location }
  /** The class or variable that the finding points at is defined further down in the same file. */
  | { type: 'move-definition' }
  /** The name that the finding points at comes through a module that only exports it again. */
  | { type: 'import-directly' }
  /** The call that the finding points at takes `new.target.prototype`. */
  | { type: 'new-target' };

/** Replaces the text at a place. An empty place inserts, and an empty text deletes. */
export interface Edit extends Location {
  text: string;
}
