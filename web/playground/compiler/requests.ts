/** What the page may ask of the compiler's thread. */
import type { Finding } from '../../../tracer/analysis/finding.ts';
import type { Hunk } from '../../../tracer/fixes/edit.ts';
import type { Edit } from '../../../tracer/analysis/remedy.ts';
import type { Trace } from '../../../tracer/trace/format.ts';
import type { LanguageWalk } from '../../../tracer/trace/languages.ts';
import type { Files, Program } from '../program.ts';
import type { Compilation } from './compilation.ts';

export interface SuggestionRequest {
  trace: Trace;
  finding: Finding;
  /** The program's files, where the page has them. */
  files?: Files;
}

export interface Suggestion {
  edits: Edit[];
  hunks: Hunk[];
  /** The risk, if the edits are unsafe. */
  unsafe?: string | undefined;
}

export interface Planned {
  /** The finding's advice, as the source decides it. */
  fix: string;
  suggestion?: Suggestion;
  /** Why there is no suggestion, as a clause. */
  refusal?: string;
}

export interface LanguagesRequest {
  trace: Trace;
  construction: number;
}

export type Request =
  { compile: Program } | { suggest: SuggestionRequest } | { languages: LanguagesRequest };

export type Answer<Asked extends Request> = Asked extends { compile: Program }
  ? Compilation
  : Asked extends { languages: LanguagesRequest }
    ? LanguageWalk[]
    : Planned;
