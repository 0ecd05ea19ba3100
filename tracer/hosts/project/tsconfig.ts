import { dirname, join, relative, resolve } from 'node:path';
import {
  createFilesMatcher,
  createPathsMatcher,
  parseTsconfig,
  type TsConfigJson,
  type TsConfigResult,
} from 'get-tsconfig';
import { decodeText } from '../../trace/decode.ts';
import { InputError } from '../../trace/input-error.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { foldersFrom, isFile, readFileSync } from './files.ts';
import { installedAt, manifestIn } from './packages.ts';
import { isTypeScript } from './paths.ts';

export type Fields = 'define' | 'assign';
export type CompilerOptions = TsConfigJson.CompilerOptions;

export interface Tsconfig {
  path: string;
  /** The file's own text. */
  text: string;
  /** With `extends` followed, and the defaults of the project's own TypeScript where 6 has others. */
  compilerOptions: CompilerOptions;
  /** The absolute paths, without extension, that `paths` and `baseUrl` give for a specifier. */
  candidatesFor(specifier: string): string[];
}

interface Project extends Tsconfig {
  includes(file: string): boolean;
  references: string[];
}

/** Gives get-tsconfig the texts decoded, as it knows neither a BOM nor UTF-16. */
class DecodedFiles extends Map<string, string> {
  override get(key: string): string | undefined {
    const [, path] = /^readFileSync:(.*):utf8$/s.exec(key) ?? [];
    return path !== undefined && isFile(path) ? decodeText(readFileSync(path)) : super.get(key);
  }
}

export const isOldTarget = (target: string): boolean => /^es(?:[356]|201\d|202[01])$/i.test(target);

function withProjectDefaults(options: CompilerOptions, folder: string): CompilerOptions {
  const installed = installedAt('typescript', folder);
  const major = Number.parseInt((installed && manifestIn(installed)?.version) ?? '');
  if (!(major < 6)) return options;
  const defaults: CompilerOptions = { strict: false, esModuleInterop: false };
  // The default target is ES5. Only its fields and modules matter to a program that runs on Node.
  if (!options.target) Object.assign(defaults, { target: 'es2021', module: 'commonjs' });
  else if (/^es[35]$/i.test(options.target)) defaults.module = 'commonjs';
  return { ...defaults, ...options };
}

const projects = new Map<string, Project>();

function readProject(path: string): Project {
  try {
    const result: TsConfigResult = { path, config: parseTsconfig(path, new DecodedFiles()) };
    const matchPaths = createPathsMatcher(result);
    let matchFile: ((file: string) => unknown) | undefined;
    return {
      path,
      text: decodeText(readFileSync(path)),
      compilerOptions: withProjectDefaults(result.config.compilerOptions ?? {}, dirname(path)),
      candidatesFor: (specifier) => matchPaths?.(specifier) ?? [],
      includes: (file) => Boolean((matchFile ??= createFilesMatcher(result))(file)),
      references: (result.config.references ?? [])
        .map((reference) => resolve(dirname(path), reference.path))
        .map((target) => (isFile(target) ? target : join(target, 'tsconfig.json')))
        .filter(isFile),
    };
  } catch (error) {
    throw new InputError(`${relative('.', path)} is not a valid tsconfig: ${reasonOf(error)}`);
  }
}

function projectAt(path: string): Project {
  if (!projects.has(path)) projects.set(path, readProject(path));
  return projects.get(path)!;
}

/** The nearest project that includes the file, among this one and those that it references at any depth. */
function projectFor(file: string, start: string): Project | undefined {
  // A set is iterated as it grows, and holds each project of a cycle once.
  const paths = new Set([start]);
  for (const path of paths) {
    const project = projectAt(path);
    if (project.includes(file)) return project;
    for (const reference of project.references) paths.add(reference);
  }
  return undefined;
}

/** Tells whether a file belongs to a tsconfig, or to a project that it references. */
export function filesOfProject(path: string): (file: string) => boolean {
  projectAt(path);
  // Only Vue's and Svelte's own tools know that a tsconfig takes their files.
  return (file) => !!projectFor(file.replace(/\.(?:vue|svelte)$/, '$&.ts'), path);
}

/**
 * The nearest tsconfig.json, or the project that it references for this file.
 * Throws InputError if it cannot be read.
 */
export function tsconfigOf(file: string): Tsconfig | undefined {
  for (const folder of foldersFrom(dirname(file))) {
    if (folder.endsWith('node_modules')) break;
    const path = join(folder, 'tsconfig.json');
    if (!projects.has(path) && !isFile(path)) continue;
    const nearest = projectAt(path);
    return nearest.references.length === 0 ? nearest : (projectFor(file, path) ?? nearest);
  }
  return undefined;
}

/** How tsc compiles this file's fields. JavaScript, and TypeScript with no tsconfig, follow the standard. */
export function fieldsOf(file: string): Fields {
  const options = isTypeScript(file) ? tsconfigOf(file)?.compilerOptions : undefined;
  const defines = options?.useDefineForClassFields ?? !isOldTarget(options?.target ?? '');
  return defines ? 'define' : 'assign';
}
