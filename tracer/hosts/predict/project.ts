/** Gives the predictor a project on disk. */
import { isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import type { FileSettings, ProjectHost } from '../../predict/host.ts';
import { type PredictOptions, Predictor } from '../../predict/predictor.ts';
import type { Trace } from '../../trace/format.ts';
import { InputError } from '../../trace/input-error.ts';
import { maskPredicted } from '../../transform/secrets/mask-predicted.ts';
import { loweringFor } from '../compile/lowering.ts';
import { isFile, realPathOf, statSync } from '../project/files.ts';
import { createFilter, isDependency } from '../project/filter.ts';
import { isTypeScript, pathFrom, tracePath } from '../project/paths.ts';
import { isRelative, resolveAsTypeScript } from '../project/resolve.ts';
import { projectInfo } from '../project/settings.ts';
import { filesOfProject, isOldTarget } from '../project/tsconfig.ts';
import { isCheckable, isGenerated, listFolder, readText } from './find-files.ts';
import { Workspace } from './workspaces.ts';

export interface ProjectOptions {
  /** The absolute folder that the trace's paths start from. */
  root: string;
  /** The files and folders to check. By default the root. */
  paths?: string[] | undefined;
  /** A tsconfig, or its folder. Only its files, and those of the projects that it references, are checked. */
  project?: string | undefined;
  include?: string[] | undefined;
  exclude?: string[] | undefined;
}

export interface OpenProject {
  predictor: Predictor;
  /** The files to check, as the trace names them. */
  files: string[];
  /** The trace's name for an absolute path. */
  pathOf(file: string): string;
  /** Makes a trace of `predictor` fit to share, with the project's settings and without its secrets. */
  mask(trace: Trace): Trace;
  /** Predicts `files`, and masks the secrets in the trace. */
  predict(options?: PredictOptions): Trace;
}

const RESOLUTION: ts.CompilerOptions = {
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  allowJs: true,
  customConditions: ['node'],
};

/** With no declarations in sight, TypeScript finds a package's JavaScript. */
const IMPLEMENTATIONS: ts.ModuleResolutionHost = {
  fileExists: (file) => !/\.d\.[cm]?ts$/.test(file) && isFile(file),
  directoryExists: (folder) => ts.sys.directoryExists(folder),
  readFile: readText,
  realpath: (file) => realPathOf(file) ?? file,
};

function settingsOf(file: string, root: string): FileSettings {
  const isComponent = /\.(?:vue|svelte)$/.test(file);
  if (isDependency(root, file) || !(isTypeScript(file) || isComponent)) return { fields: 'define' };
  const { options, format } = loweringFor(isComponent ? `${file}.ts` : file, undefined);
  return {
    fields: options.useDefineForClassFields ? 'define' : 'assign',
    lowersFields: isOldTarget(options.target ?? ''),
    commonJs: format === 'commonjs' || format === 'prefer-commonjs',
    experimentalDecorators: !!options.experimentalDecorators,
    emitDecoratorMetadata: !!options.emitDecoratorMetadata,
    verbatimModuleSyntax: !!options.verbatimModuleSyntax,
  };
}

function existing(root: string, path: string): string {
  const real = realPathOf(resolve(root, path));
  if (real === undefined)
    throw new InputError(`Cannot check ${path}: there is no such file or folder.`);
  return real;
}

export function openProject({
  root,
  paths = [],
  project,
  include = [],
  exclude = [],
}: ProjectOptions): OpenProject {
  const absolute = new Map<string, string>();
  const pathOf = (file: string): string => {
    const path = tracePath(root, file);
    absolute.set(path, file);
    return path;
  };
  const fileAt = (path: string): string => absolute.get(path) ?? resolve(root, path);
  const passes = createFilter({ root, include, exclude }, isCheckable);

  const tsconfig = project === undefined ? undefined : existing(root, project);
  const folder = tsconfig && isFile(tsconfig) ? dirname(tsconfig) : tsconfig;
  const named = paths.map((path) => existing(root, path));
  const listings = new Map(
    [root, ...(folder ? [folder] : []), ...named].flatMap((start) =>
      statSync(start).isDirectory() ? [[start, listFolder(start)] as const] : [],
    ),
  );
  const namedFiles = named.filter((path) => !listings.has(path));
  const other = namedFiles.find((file) => !isCheckable(file));
  if (other)
    throw new InputError(
      `Cannot check ${pathFrom(root, other)}: it is not JavaScript, TypeScript, Vue or Svelte source.`,
    );

  const generated = new Map<string, boolean>(namedFiles.map((file) => [file, false]));
  const isSource = (file: string): boolean => {
    if (!passes(file)) return false;
    if (!generated.has(file))
      generated.set(
        file,
        !isDependency(root, file) && file.endsWith('js') && isGenerated(file, readText(file) ?? ''),
      );
    return !generated.get(file);
  };
  const listed = [...listings.values()];
  const all = [...new Set([...listed.flatMap(({ files }) => files), ...namedFiles])].filter(
    isSource,
  );
  const inProject =
    tsconfig && filesOfProject(tsconfig === folder ? join(tsconfig, 'tsconfig.json') : tsconfig);
  const wanted = new Set(named.flatMap((path) => listings.get(path)?.files ?? path));
  const files = all
    .filter((file) => (named.length === 0 || wanted.has(file)) && (!inProject || inProject(file)))
    .map(pathOf);

  const workspaces = [...new Set(listed.flatMap(({ packages }) => packages))].map(
    (each) => new Workspace(each, isSource),
  );
  const byName = new Map(workspaces.toReversed().map((workspace) => [workspace.name, workspace]));
  const cache = ts.createModuleResolutionCache(root, (name) => name, RESOLUTION);
  function resolveFile(specifier: string, from: string): string | undefined {
    const isOwn = !isDependency(root, from);
    const direct =
      isOwn || isRelative(specifier) ? resolveAsTypeScript(specifier, from) : undefined;
    if (direct || isRelative(specifier)) return direct;
    const [, name, rest] = /^((?:@[^/]+\/)?[^/]*)(.*)$/s.exec(specifier)!;
    const own = isOwn ? byName.get(name)?.resolve(`.${rest}`) : undefined;
    return (
      own ??
      ts.resolveModuleName(specifier, from, RESOLUTION, IMPLEMENTATIONS, cache).resolvedModule
        ?.resolvedFileName
    );
  }

  const host: ProjectHost = {
    read: (path) => readText(fileAt(path)),
    resolve(specifier, from) {
      if (isBuiltin(specifier)) return `node:${specifier.replace(/^node:/, '')}`;
      const file = resolveFile(specifier, fileAt(from));
      return file && pathOf(resolve(file));
    },
    isTraced: (path) => !path.startsWith('node:') && isSource(fileAt(path)),
    settingsOf: (path) => settingsOf(fileAt(path), root),
  };
  const entries = [...new Set(workspaces.flatMap((workspace) => workspace.entries()))].map(pathOf);
  const predictor = new Predictor(host, { files: all.map(pathOf), entries });
  const mask = (trace: Trace): Trace =>
    maskPredicted({ ...trace, run: { ...trace.run, ...projectInfo(root) } }, predictor.parsed);
  return {
    predictor,
    files,
    pathOf,
    mask,
    predict: (options) => mask(predictor.predict({ files, ...options })),
  };
}
