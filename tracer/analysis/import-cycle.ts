/** Finds the import cycle through a file. */
import type { Trace } from '../trace/format.ts';
import { appendTo } from './history.ts';

const withoutEnding = (path: string): string =>
  path.replace(/\.[cm]?[jt]sx?$/, '').replace(/\/index$/, '');

function joined(from: string, specifier: string): string {
  const parts = from.split('/').slice(0, -1);
  for (const part of specifier.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/');
}

export class ImportGraph {
  readonly #edges = new Map<string, string[]>();
  readonly #byStem = new Map<string, string>();

  constructor({ files, imports }: Trace) {
    for (const path of [
      ...files.map((file) => file.path),
      ...imports.flatMap(({ from, to }) => [from, to]),
    ]) {
      this.#byStem.set(withoutEnding(`/${path}`), path);
    }
    for (const { from, to } of imports) appendTo(this.#edges, from, to);
    for (const { path, imports: specifiers } of files) {
      for (const specifier of specifiers ?? []) {
        const target = this.resolve(path, specifier);
        if (target) appendTo(this.#edges, path, target);
      }
    }
  }

  resolve(from: string, specifier: string): string | undefined {
    if (!specifier.startsWith('.')) return undefined;
    return this.#byStem.get(withoutEnding(`/${joined(from, specifier)}`.replace(/\/$/, '')));
  }

  /** The shortest way from `file`, through the import of `specifier`, back to `file`. */
  cycle(file: string, specifier: string): string[] | undefined {
    const target = this.resolve(file, specifier);
    const cameFrom = new Map(
      (target ? [target] : (this.#edges.get(file) ?? [])).map((next) => [next, file]),
    );
    for (const current of cameFrom.keys()) {
      if (current === file) break;
      for (const next of this.#edges.get(current) ?? [])
        if (!cameFrom.has(next)) cameFrom.set(next, current);
    }
    if (!cameFrom.has(file)) return undefined;
    const cycle = [file];
    do cycle.unshift(cameFrom.get(cycle[0]!)!);
    while (cycle[0] !== file);
    return cycle;
  }
}
