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
  /** The advice, where the source has decided between ways to make the change. */
  advice?: string;
  /** The risk, if it changes an object's own keys. */
  unsafe?: string | undefined;
}

/** The source does not allow the edit. The message says why, as a clause. */
export class Refusal extends Error {
  /** Set if the remedy would be just as wrong by hand: what to advise if nothing else is left. */
  instead?: string[];
}

export function refuse(reason: string): never {
  throw new Refusal(reason);
}

/** Refuses the edit, and takes back the advice for it. */
export function ruleOut(reason: string, ...instead: string[]): never {
  throw Object.assign(new Refusal(reason), { instead });
}

/** Refuses to move code past a node that could change what it reads, or read what it changes. */
export function refuseToPass(node: ts.Node): never {
  const { line } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
  ruleOut(
    `it would move past line ${line + 1}, which could change what it reads`,
    `have the value set before the code that reads it runs, but keep it in order with line ${line + 1}, which could change it`,
  );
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
