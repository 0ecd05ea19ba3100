import type * as ts from 'typescript';

/** Replaces `file.text.slice(start, end)`. */
export interface Splice {
  file: ts.SourceFile;
  start: number;
  end: number;
  text: string;
}

/** A field whose initializer becomes a statement of the constructor. */
export interface MovedInitializer {
  field: ts.PropertyDeclaration;
  /** How many of the constructor's statements come before it. */
  position: number;
  operator: '=' | '??=';
  /** What is left of the field: a declaration that still runs, one that does not, or nothing. */
  leaves: 'field' | 'declare' | 'nothing';
}

/** One finding's fix. Initializers stay apart, since several fixes may share one new constructor. */
export interface Change {
  splices?: Splice[];
  initializers?: MovedInitializer[];
}

/** The source does not allow the edit. The message says why, as a clause. */
export class Refusal extends Error {}

export function refuse(reason: string): never {
  throw new Refusal(reason);
}

export const replace = (node: ts.Node, text: string): Splice => ({
  file: node.getSourceFile(),
  start: node.getStart(),
  end: node.end,
  text,
});

export const insert = (file: ts.SourceFile, offset: number, text: string): Splice => ({
  file,
  start: offset,
  end: offset,
  text,
});
