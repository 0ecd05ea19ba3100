import { relative } from 'node:path';
import { listOf } from '../../tracer/story/words.ts';
import { encodeLike } from './encoding.ts';
import { baseOf, unifiedDiff } from './patch.ts';
import type { Edited, Workspace } from './workspace.ts';
import { writeAll, type NewContent } from './write.ts';

export const contentsOf = (workspace: Workspace, edited: Edited): NewContent[] =>
  [...edited.keys()].sort().map((path) => {
    const source = workspace.source(path)!;
    return { source, bytes: encodeLike(edited.get(path)!, source.bytes) };
  });

export function printDiff(contents: NewContent[]): void {
  if (contents.length === 0) return;
  if (process.stdout.isTTY) process.stderr.write('\n');
  process.stdout.write(unifiedDiff(contents, process.stdout));
}

/** Saves the files if that is asked for. Returns a sentence on what became of them. */
export function save(contents: NewContent[], write: boolean | undefined): string {
  if (contents.length === 0) return 'No file was changed.';
  if (write) {
    writeAll(contents);
    return `Wrote ${listOf(contents.map(({ source }) => source.path))}.`;
  }
  const base = relative('.', baseOf(contents));
  const elsewhere = base && ` The diff applies in \`${base}\`.`;
  return `No file was changed: add \`--write\` to save the fixes.${elsewhere}`;
}
