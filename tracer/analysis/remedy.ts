import { capitalized } from './wording.ts';
import type { Finding, Location } from './finding.ts';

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
  /** The field would do something else under define semantics. `isAssigned`: it has assign semantics today. */
  | { type: 'keep-assigning'; field: Location; isAssigned: boolean }
  /** The call that the finding points at takes `new.target.prototype`. */
  | { type: 'new-target' };

/** Replaces the text at a place. An empty place inserts, and an empty text deletes. */
export interface Edit extends Location {
  text: string;
}

/** One way to fix a finding: an imperative clause, and the remedy if a machine could try it. */
export interface Advice {
  text: string;
  remedy?: Remedy | undefined;
}

/** A finding's `fix` and `remedies` both come from its list of advice, and only through this. */
export function worded(advice: Advice[]): Pick<Finding, 'fix' | 'remedies' | 'advice'> {
  return {
    advice,
    fix: advice.map(({ text }, index) => `${index ? `Or ${text}` : capitalized(text)}.`).join(' '),
    remedies: advice.flatMap(({ remedy }) => remedy ?? []),
  };
}

/** The file that a remedy would change. */
export function fileToEdit(remedy: Remedy, finding: Finding): string {
  if ('field' in remedy) return remedy.field.file;
  return ('declaration' in remedy ? remedy.declaration : finding.at).file;
}
