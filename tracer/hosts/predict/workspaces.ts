/** Leads from a package of the project's own to its source, whether or not it has been built or linked. */
import { join } from 'node:path';
import { sourceAt } from '../project/resolve.ts';
import { readText } from './find-files.ts';

interface Manifest {
  name?: string;
  source?: unknown;
  main?: unknown;
  module?: unknown;
  bin?: unknown;
  exports?: unknown;
}

/** The paths in a value of `exports`, under whatever conditions. */
function targetsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value ? Object.values(value).flatMap(targetsIn) : [];
}

export class Workspace {
  readonly #manifest: Manifest = {};

  constructor(
    readonly folder: string,
    readonly isSource: (file: string) => boolean,
  ) {
    try {
      this.#manifest = { ...JSON.parse(readText(join(folder, 'package.json'))!) };
    } catch {
      // A template or a fixture, which nothing imports.
    }
  }

  get name(): string | undefined {
    return this.#manifest.name;
  }

  /** `dist/esm/index.js` is made from `src/index.ts`. */
  #sourceOf(target: string): string | undefined {
    const parts = target
      .replace(/^\.\//, '')
      .replace(/(\.d)?\.[cm]?[jt]s$/, '')
      .split('/');
    const tails = parts.map((_, start) => parts.slice(start));
    return [parts, ...tails.map((tail) => ['src', ...tail]), ...tails.slice(1)]
      .map((path) => sourceAt(join(this.folder, ...path)))
      .find((file) => file !== undefined && this.isSource(file));
  }

  /** `subpath` is `.` or `./name`. */
  resolve(subpath: string): string | undefined {
    const { source, main, module, exports } = this.#manifest;
    const bySubpath = Object.entries(exports ?? {}).filter(([key]) => key.startsWith('.'));
    const exported = bySubpath.flatMap(([key, value]) => {
      const [start, end] = key.split('*') as [string, string?];
      if (end === undefined) return key === subpath ? targetsIn(value) : [];
      const middle = subpath.slice(start.length, subpath.length - end.length);
      return subpath === start + middle + end
        ? targetsIn(value).map((target) => target.replace('*', middle))
        : [];
    });
    const others =
      subpath === '.'
        ? targetsIn([source, bySubpath.length > 0 ? [] : exports, module, main, 'index'])
        : [subpath];
    return [...exported, ...others].map((target) => this.#sourceOf(target)).find(Boolean);
  }

  /** The files from which users load it, the main one first. */
  entries(): string[] {
    const { bin, exports } = this.#manifest;
    const others = targetsIn([bin, exports]).filter((target) => !target.includes('*'));
    return [this.resolve('.'), ...others.map((target) => this.#sourceOf(target))].filter(
      (file) => file !== undefined,
    );
  }
}
