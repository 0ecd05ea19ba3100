/** Saves edited files: all of them or none, and each in one move. */
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import { changedMessage, hasChanged, type Source } from './workspace.ts';

export interface NewContent {
  source: Source;
  bytes: Buffer;
}

const draftOf = ({ file }: Source): string =>
  join(dirname(file), `.${basename(file)}.${process.pid}.initrace`);

/** Writes beside the file, with its mode and, where that is allowed, its owner. */
function writeDraft(source: Source, bytes: Buffer): void {
  const { mode, uid, gid } = fs.statSync(source.file);
  // A rename would replace a read-only file too.
  if ((mode & 0o222) === 0) throw new Error('it is read-only');
  fs.accessSync(source.file, fs.constants.W_OK);
  const draft = fs.openSync(draftOf(source), 'wx', 0o600);
  try {
    fs.writeFileSync(draft, bytes);
    if (process.getuid?.() === 0) fs.fchownSync(draft, uid, gid);
    fs.fchmodSync(draft, mode);
    fs.fsyncSync(draft);
  } finally {
    fs.closeSync(draft);
  }
}

/** Puts back the files that were replaced already. Returns those for which that failed. */
function restore(replaced: Source[]): Source[] {
  return replaced.filter((source) => {
    try {
      writeDraft(source, source.bytes);
      fs.renameSync(draftOf(source), source.file);
      return false;
    } catch {
      return true;
    }
  });
}

export function writeAll(contents: NewContent[]): void {
  const sources = contents.map(({ source }) => source);
  const replaced: Source[] = [];
  let current = sources[0];
  // With a listener, a signal waits until this synchronous work is over. By then nothing is left to stop.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
  try {
    for (const { source, bytes } of contents) writeDraft((current = source), bytes);
    const changed = sources.find(hasChanged);
    if (changed) throw new InputError(`${changedMessage(changed.path)}. No file was changed.`);
    for (current of sources) {
      fs.renameSync(draftOf(current), current.file);
      replaced.push(current);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const kept = restore(replaced).map(({ path }) => path);
    const state =
      kept.length > 0 ? `Only ${kept.join(', ')} got its fixes.` : 'No file was changed.';
    throw new InputError(`Cannot write ${current!.path}: ${reasonOf(error)}. ${state}`);
  } finally {
    for (const draft of sources.map(draftOf)) if (fs.existsSync(draft)) fs.rmSync(draft);
  }
}
