/** Works out what to start from the words after `initrace run`. */
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, extname, join, resolve } from 'node:path';
import { titleOf } from '../../tracer/hosts/node/title.ts';
import { foldersFrom, isFile, realPathOf } from '../../tracer/hosts/project/files.ts';
import { isDependency, packageOf } from '../../tracer/hosts/project/filter.ts';
import { isSourceFile, needsLowering, tracePath } from '../../tracer/hosts/project/paths.ts';
import { tsconfigOf } from '../../tracer/hosts/project/tsconfig.ts';
import type { Session } from '../../tracer/hosts/session/session.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';

export interface Program {
  executable: string;
  args: string[];
  title: string;
  lower: Session['lower'];
  /** What has to be included for the program's own file to be traced. */
  include: string[];
}

const holds = (folder: string, name: string): boolean =>
  (process.platform === 'win32' ? ['.exe', '.cmd', '.bat', ''] : ['']).some((extension) =>
    isFile(join(folder, name + extension)),
  );

/** Looks on the PATH, and then among the project's own tools, as `npm exec` would. */
function findExecutable(name: string, root: string): string | undefined {
  if (/[\\/]/.test(name)) return holds('', name) ? name : undefined;
  if ((process.env.PATH ?? '').split(delimiter).some((folder) => holds(folder, name))) return name;
  if (name === 'node') return process.execPath;
  const tools = [...foldersFrom(root)]
    .map((folder) => join(folder, 'node_modules/.bin'))
    .find((folder) => holds(folder, name));
  return tools && join(tools, name);
}

export function commandProgram(words: string[], root: string): Program {
  const [name = '', ...args] = words;
  const executable = findExecutable(name, root);
  if (!executable) {
    const hint = isFile(name) && isSourceFile(name) ? ' To run that file, leave out the `--`.' : '';
    throw new InputError(`Cannot run ${name}: there is no such command.${hint}`);
  }
  return { executable, args, title: titleOf(words, root), lower: 'never', include: [] };
}

function problemWith(name: string): string | undefined {
  try {
    if (statSync(name).isDirectory()) return 'it is a folder';
    accessSync(name, constants.R_OK);
  } catch (error) {
    return reasonOf(error);
  }
  const isRunnable = isSourceFile(name) || extname(name) === '';
  return isRunnable ? undefined : 'it is not a .ts .tsx .mts .cts .js .jsx .mjs or .cjs program';
}

export function fileProgram(words: string[], root: string): Program {
  const [name = '', ...args] = words;
  const problem = problemWith(name);
  if (problem) {
    const isCommand = !isFile(name) && findExecutable(name, root);
    const hint = isCommand ? ` To run a command, use: initrace run -- ${words.join(' ')}` : '';
    throw new InputError(`Cannot run ${name}: ${problem}.${hint}`);
  }
  const file = realPathOf(name) ?? resolve(name);
  const conditions = needsLowering(file) ? tsconfigOf(file)?.compilerOptions.customConditions : [];
  const flags = Array.isArray(conditions) ? conditions.map((name) => `--conditions=${name}`) : [];
  return {
    executable: process.execPath,
    args: [...flags, resolve(name), ...args],
    title: tracePath(root, file),
    lower: 'always',
    include: isDependency(root, file) ? [packageOf(root, file) ?? file] : [],
  };
}
