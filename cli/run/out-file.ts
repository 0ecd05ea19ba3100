import { accessSync, constants, statSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { makeRunsFolder } from '../../tracer/hosts/delivery/runs-folder.ts';
import { realPathOf, writeAtomically } from '../../tracer/hosts/project/files.ts';
import { isSourceFile } from '../../tracer/hosts/project/paths.ts';
import { traceBytes } from '../../tracer/hosts/session/trace-bytes.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';

const cannotWrite = (path: string, reason: string): InputError =>
  new InputError(`Cannot write the trace to ${path}: ${reason}.`);

export function checkOutFile(path: string): void {
  if (path === '') throw new InputError('--out needs the name of a file.');
  // As in `--out app.ts other.ts`, where the trace's name was forgotten.
  if (isSourceFile(path)) throw cannotWrite(path, 'that is the name of a source file');
  try {
    makeRunsFolder(dirname(path));
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory() || /[\\/]$/.test(path)) throw new Error('it is a folder');
    accessSync(stats ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw cannotWrite(path, reasonOf(error));
  }
}

export function writeOutFile(path: string, trace: Trace): void {
  try {
    makeRunsFolder(dirname(path));
    // A pipe or a device must be written to, not replaced.
    const isSpecial = statSync(path, { throwIfNoEntry: false })?.isFile() === false;
    if (isSpecial || path.startsWith('/dev/')) writeFileSync(path, traceBytes(trace));
    else writeAtomically(realPathOf(path) ?? path, traceBytes(trace));
  } catch (error) {
    throw cannotWrite(path, reasonOf(error));
  }
}

/** `trace.json` becomes `trace.define.json`. */
export function withLabel(path: string, label: string): string {
  const extension = extname(path);
  return `${path.slice(0, path.length - extension.length)}.${label}${extension}`;
}
