export type FieldSemantics = 'define' | 'assign';

/** The file at which a program starts. */
export const ENTRY = 'main.ts';

/** The text of each file by its path, the entry first. */
export type Files = Record<string, string>;

export interface Program {
  files: Files;
  fields: FieldSemantics;
}

export const isFileName = (name: string): boolean =>
  name.length <= 80 && /^([\w-]+\/)*[\w-][\w.-]*(?<!\.d)\.ts$/.test(name);

/** A place in the program as the user wrote it; lines and columns start at 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

/** Why a program did not compile, or did not run to its end. */
export interface Problem {
  message: string;
  at?: Place;
}
