import type ts from 'typescript';

/** Code, or a node that stays in it. */
export type Part = string | ts.Node;

/**
 * What visitors do to a file. One editor changes its text and the other its tree; see print/.
 * Edits go from the inside out: a later one encloses the earlier ones on the same node.
 */
export interface Editor {
  /** How many edits there have been. */
  readonly count: number;
  /** Puts code around an expression. Around an arrow function's body, it may be a block. */
  wrap(node: ts.Node, before: string, after: string): void;
  /** Replaces an expression. The nodes among the parts are its children, in the order of the text. */
  replace(node: ts.Expression, parts: Part[]): void;
  /** Puts statements around a statement, or members around a member. A later sibling may close a block. */
  surround(node: ts.Node, before: string, after: string): void;
  /** Puts statements at the start of a block, or members at the start of a class. */
  prepend(owner: ts.Block | ts.ClassLikeDeclaration, code: string): void;
  /** Gives a bare field an initializer, or a catch clause a variable. */
  complete(node: ts.PropertyDeclaration | ts.CatchClause, code: string): void;
  /** Adds a decorator to a class that has some. It is applied first. */
  decorate(node: ts.ClassLikeDeclaration, code: string): void;
  /** Adds an element to an array literal, before the given one, by spreading `code`. */
  spreadBefore(element: ts.SpreadElement, code: string): void;
  /** Code that evaluates one of the program's names again. */
  copy(node: ts.Identifier): string;
}
