import { accessSync, constants, statSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { makeRunsFolder } from '../../tracer/hosts/delivery/runs-folder.ts';
import { realPathOf, writeAtomically } from '../../tracer/hosts/project/files.ts';
import { isSourceFile } from '../../tracer/hosts/project/paths.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';

type Content = 'trace' | 'report';

const cannotWrite = (path: string, content: Content, reason: string): InputError =>
  new InputError(`Cannot write the ${content} to ${path}: ${reason}.`);

/** Checks the value of `--out` or `--report`. */
export function checkUserFile(path: string, content: Content): void {
  const flag = content === 'trace' ? '--out' : '--report';
  if (path === '') throw new InputError(`${flag} needs the name of a file.`);
  // As in `--out app.ts other.ts`, where the trace's name was forgotten.
  if (isSourceFile(path)) throw cannotWrite(path, content, 'that is the name of a source file');
  try {
    makeRunsFolder(dirname(path));
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory() || /[\\/]$/.test(path)) throw new Error('it is a folder');
    accessSync(stats ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw cannotWrite(path, content, reasonOf(error));
  }
}

export function writeUserFile(path: string, data: string | Uint8Array, content: Content): void {
  try {
    makeRunsFolder(dirname(path));
    // A pipe or a device must be written to, not replaced.
    const isSpecial = statSync(path, { throwIfNoEntry: false })?.isFile() === false;
    if (isSpecial || path.startsWith('/dev/')) writeFileSync(path, data);
    else writeAtomically(realPathOf(path) ?? path, data);
  } catch (error) {
    throw cannotWrite(path, content, reasonOf(error));
  }
}

export const checkOutFile = (path: string): void => checkUserFile(path, 'trace');

export const writeOutFile = (path: string, trace: Trace): void =>
  writeUserFile(path, JSON.stringify(trace), 'trace');

/** `trace.json` becomes `trace.define.json`. */
export function withLabel(path: string, label: string): string {
  const extension = extname(path);
  return `${path.slice(0, path.length - extension.length)}.${label}${extension}`;
}
