/** Which file imports which, and the cycles among them. */
import type { Trace } from '../trace/format.ts';
import { appendTo } from '../trace/lists.ts';
import { joined, stemOf } from './paths.ts';

export class ImportGraph {
  /** In the order of each file's text, as far as that is known. */
  readonly #edges = new Map<string, string[]>();
  readonly #reachable = new Map<string, Map<string, string | undefined>>();
  readonly #byStem = new Map<string, string>();
  #imported: Set<string> | undefined;

  constructor({ files, imports, loadOrders = [] }: Trace) {
    const modules = loadOrders.flatMap((order) => order.modules);
    const paths = new Set<string>();
    for (const { from, to } of imports) paths.add(from).add(to);
    for (const path of [...paths, ...[...files, ...modules].map((each) => each.path)])
      this.#byStem.set(stemOf(path), path);
    for (const { from, to } of imports) appendTo(this.#edges, from, to);
    const seenByHost = new Map(this.#edges);
    const written = [
      ...files.map(({ path, imports: specifiers = [] }) => ({ path, specifiers })),
      ...modules.map(({ path, imports: lines }) => ({
        path,
        specifiers: lines.map(({ name }) => name),
      })),
    ];
    for (const { path, specifiers } of written) {
      const targets = specifiers.flatMap((specifier) => this.resolve(path, specifier) ?? []);
      this.#edges.set(path, [...new Set([...targets, ...(seenByHost.get(path) ?? [])])]);
    }
  }

  importsOf(file: string): string[] {
    return this.#edges.get(file) ?? [];
  }

  resolve(from: string, specifier: string): string | undefined {
    if (specifier.startsWith('.')) return this.#byStem.get(stemOf(joined(from, specifier)));
    // An alias such as `@app/models` ends like the file that the host saw it lead to.
    const tail = stemOf(specifier.replace(/^[@~#][^/]*\//, ''));
    return this.importsOf(from).find((path) => stemOf(path).endsWith(tail));
  }

  /** The files that `starts` lead to, nearest first, each with the file that imports it. */
  reachable(starts: string[]): Map<string, string | undefined> {
    const key = starts.join('\n');
    const known = this.#reachable.get(key);
    if (known) return known;
    const importers = new Map<string, string | undefined>(
      starts.map((start) => [start, undefined]),
    );
    for (const current of importers.keys())
      for (const next of this.importsOf(current))
        if (!importers.has(next)) importers.set(next, current);
    this.#reachable.set(key, importers);
    return importers;
  }

  /** The shortest way from `file`, through the import of `specifier`, back to `file`. */
  cycle(file: string, specifier: string): string[] | undefined {
    const target = this.resolve(file, specifier);
    const importers = this.reachable(target ? [target] : this.importsOf(file));
    return importers.has(file) ? [file, ...pathTo(file, importers)] : undefined;
  }

  /** The files that no other imports. */
  entryPoints(): string[] {
    const imported = (this.#imported ??= new Set([...this.#edges.values()].flat()));
    return [...this.#edges.keys()].filter((file) => !imported.has(file));
  }

  /** The imports that are under way when loading from `entry` reaches `file`. Loading goes depth first. */
  loadPath(entry: string, file: string): string[] | undefined {
    const importers = new Map<string, string | undefined>();
    const waiting: [string, string | undefined][] = [[entry, undefined]];
    for (let next; !importers.has(file) && (next = waiting.pop());) {
      const [current, importer] = next;
      if (importers.has(current)) continue;
      importers.set(current, importer);
      for (const target of this.importsOf(current).toReversed()) waiting.push([target, current]);
    }
    return importers.has(file) ? pathTo(file, importers) : undefined;
  }
}

function pathTo(file: string, importers: Map<string, string | undefined>): string[] {
  const path: string[] = [];
  for (
    let current: string | undefined = file;
    current !== undefined;
    current = importers.get(current)
  )
    path.push(current);
  return path.reverse();
}
