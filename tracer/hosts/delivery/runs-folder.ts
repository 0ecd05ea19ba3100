import { basename, join, resolve } from 'node:path';
import { DEFAULT_DIR } from '../../trace/collector.ts';
import { existsSync, mkdirSync, writeAtomically } from '../project/files.ts';

/** git and `npm pack` both obey this file, which also hides itself. */
const IGNORE_ALL = '# Traces hold source text and values.\n*\n';

/** Makes a folder for traces. One that the user named may be meant for a repository. */
export function makeRunsFolder(folder: string): void {
  mkdirSync(folder, { recursive: true });
  const ignore = join(folder, '.gitignore');
  if (basename(resolve(folder)) === DEFAULT_DIR && !existsSync(ignore)) {
    writeAtomically(ignore, IGNORE_ALL, 0o666);
  }
}
