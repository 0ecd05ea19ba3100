import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { plural } from '../tracer/story/words.ts';
import { DEFAULT_DIR } from '../tracer/trace/collector.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import { printable } from '../tracer/trace/printable.ts';
import { timeOfRunId } from '../tracer/trace/run-id.ts';
import { codeOf, reasonOf } from '../tracer/trace/system-error.ts';

const HOUR_MS = 3600 * 1000;
/** What a writer that was killed leaves: the draft of a run, or of an upload. */
const DRAFT = /^\.(?:[\w-]+\.json\.\d+-\d+|[\da-f-]{36})\.tmp$/;

interface CleanFlags {
  dir: string;
  keep?: number;
  olderThan?: number;
}

function parseCount(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 0.');
}

function filesIn(dir: string): string[] {
  try {
    return readdirSync(dir, { withFileTypes: true }).flatMap((entry) =>
      entry.isFile() ? entry.name : [],
    );
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

const timeOf = (name: string): number | undefined =>
  name.endsWith('.json') ? timeOfRunId(name.slice(0, -'.json'.length)) : undefined;

/** Deletes only files that initrace named: `--dir` may hold the user's own. */
function clean({ dir, keep = 0, olderThan }: CleanFlags): void {
  try {
    const names = filesIn(dir);
    const runs = names.filter(timeOf).sort().reverse();
    const limit = olderThan === undefined ? Infinity : Date.now() - olderThan * 24 * HOUR_MS;
    const old = runs.slice(keep).filter((name) => timeOf(name)! < limit);
    const drafts = names.filter(
      (name) =>
        DRAFT.test(name) &&
        (statSync(join(dir, name), { throwIfNoEntry: false })?.mtimeMs ?? 0) < Date.now() - HOUR_MS,
    );
    for (const name of [...old, ...drafts]) rmSync(join(dir, name), { force: true });
    const left = runs.length > old.length ? `, and kept ${runs.length - old.length}` : '';
    process.stdout.write(`Deleted ${plural(old.length, 'run')} from ${printable(dir)}${left}.\n`);
  } catch (error) {
    throw new InputError(`Cannot clean ${dir}: ${reasonOf(error)}.`);
  }
}

export function addCleanCommand(program: Command): void {
  program
    .command('clean')
    .description('delete stored runs; traces that you named yourself stay')
    .option('--keep <count>', 'keep this many of the newest', parseCount)
    .option('--older-than <days>', 'delete only runs older than this', parseCount)
    .option('--dir <folder>', 'where the runs are kept', DEFAULT_DIR)
    .action(clean);
}
