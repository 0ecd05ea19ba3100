/**
 * How `initrace fix` tries edits without touching a file: the processes of a trial run instrument
 * the edited text in place of the file's own.
 */
import { appendFileSync, attempt, readFileSync } from './files.ts';
import { variable } from './variables.ts';

/** Names a JSON file that holds `EditedSources`. */
export const EDITS_VARIABLE = 'INITRACE_EDITS';

/** The file beside it, in which each edited source that was loaded gets a line of JSON. */
export const servedLogOf = (editsFile: string): string => `${editsFile}.served`;

/** By absolute path. The texts have no byte-order mark. */
export type EditedSources = Record<string, { original: string; edited: string }>;

const path = variable(EDITS_VARIABLE);
let sources: EditedSources | undefined;

/** The text to use for a file. What a compiler has already made of the file stays as it is. */
export function editedSource(file: string, text: string): string {
  if (!path) return text;
  // This process may have outlived the trial.
  sources ??= attempt(() => JSON.parse(readFileSync(path, 'utf8')) as EditedSources) ?? {};
  const source = sources[file];
  if (!source || source.original !== text.replace(/^\uFEFF/, '')) return text;
  attempt(() => appendFileSync(servedLogOf(path), `${JSON.stringify(file)}\n`));
  return source.edited;
}

export const isTrial = path !== undefined;

/** For the keys of other tools' caches, which must not keep a trial's code for an ordinary run. */
export const editsFingerprint = (): string => path ?? '';
