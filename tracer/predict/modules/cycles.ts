/** Import cycles, and the file at which loading enters each. Only that decides the order within one. */
import type { Sources } from './sources.ts';

export interface Cycle {
  files: string[];
}

export interface Entrance {
  path: string;
  /** An entry point leads there. Otherwise the program may well come from another side. */
  isSure: boolean;
}

export interface Project {
  files: string[];
  /** The files that the project says are its entry points. */
  entries: string[];
}

export class Cycles {
  readonly #edges = new Map<string, { now: string[]; later: string[] }>();
  readonly #cycles = new Map<string, Cycle | undefined>();
  /** Grows with the number of files that a file leads to. */
  readonly #weights = new Map<string, number>();
  #entrances: Map<Cycle, Entrance> | undefined;

  constructor(
    readonly sources: Sources,
    readonly project: Project,
  ) {}

  edgesOf(path: string): { now: string[]; later: string[] } {
    let edges = this.#edges.get(path);
    if (!edges) {
      const source = this.sources.get(path);
      this.#edges.set(
        path,
        (edges = source ? this.sources.edgesOf(source) : { now: [], later: [] }),
      );
    }
    return edges;
  }

  cycleOf(path: string): Cycle | undefined {
    if (!this.#cycles.has(path)) this.#findFrom(path);
    return this.#cycles.get(path);
  }

  /** Tarjan's algorithm, without recursion, since a chain of imports can be thousands long. */
  #findFrom(start: string): void {
    const open: string[] = [];
    const lowest = new Map<string, number>();
    const frames: { path: string; index: number; next: number }[] = [];
    const enter = (path: string): void => {
      lowest.set(path, open.length);
      frames.push({ path, index: open.push(path) - 1, next: 0 });
    };
    enter(start);
    for (let frame; (frame = frames.at(-1));) {
      const { path, index } = frame;
      const { now } = this.edgesOf(path);
      const target = now[frame.next];
      if (target !== undefined) {
        if (this.#cycles.has(target)) frame.next++;
        else if (!lowest.has(target)) enter(target);
        else lowest.set(path, Math.min(lowest.get(path)!, lowest.get(now[frame.next++]!)!));
        continue;
      }
      frames.pop();
      if (lowest.get(path) !== index) continue;
      const files = open.splice(index);
      const targets = new Set(files.flatMap((file) => this.edgesOf(file).now));
      const weight = [...targets].reduce(
        (sum, each) => sum + (this.#weights.get(each) ?? 0),
        files.length,
      );
      const cycle = files.length > 1 ? { files } : undefined;
      for (const file of files) {
        this.#cycles.set(file, cycle);
        this.#weights.set(file, weight);
      }
    }
  }

  /** It takes the whole project to tell, so it is asked only once a cycle is met. */
  entranceOf(cycle: Cycle): Entrance {
    return (
      (this.#entrances ??= this.#findEntrances()).get(cycle) ?? {
        path: cycle.files[0]!,
        isSure: false,
      }
    );
  }

  #findEntrances(): Map<Cycle, Entrance> {
    const { files, entries } = this.project;
    for (const file of files) this.cycleOf(file);
    const imported = new Set(files.flatMap((file) => Object.values(this.edgesOf(file)).flat()));
    const roots = files
      .filter((file) => !imported.has(file))
      .sort((a, b) => this.#weights.get(b)! - this.#weights.get(a)!);
    const byDepth = files.toSorted((a, b) => a.split('/').length - b.split('/').length);
    const indexes = byDepth.filter((file) => /(^|\/)index\.\w+$/.test(file));
    const entrances = new Map<Cycle, Entrance>();
    const seen = new Set<string>();
    const sure = entries.length > 0 ? entries : roots.slice(0, 1);
    [...sure, ...roots, ...indexes, ...byDepth].forEach((root, rank) => {
      const later = [root];
      for (const start of later)
        for (let waiting = [start], path; (path = waiting.pop());) {
          if (seen.has(path)) continue;
          seen.add(path);
          const cycle = this.cycleOf(path);
          if (cycle && !entrances.has(cycle))
            entrances.set(cycle, { path, isSure: rank < sure.length });
          const edges = this.edgesOf(path);
          waiting.push(...edges.now.toReversed());
          later.push(...edges.later);
        }
    });
    return entrances;
  }
}
