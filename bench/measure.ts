import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const cli = join(root, 'dist/cli/main.js');

export interface Bench {
  repeats: number;
  /** A folder that lasts for this run of the benchmark. */
  scratch: string;
}

/** One line of the table. Each list holds one figure per repeat. */
export interface Comparison {
  work: string;
  unit: 'ms' | 'MB' | 'MiB' | 'KiB';
  measured: number[];
  besideName?: string;
  beside?: number[];
  /** The same work under coverage: by c8, nyc or istanbul. */
  coverage?: number[];
  /** The highest ratio of the medians that passes. With nothing beside it, the highest median. */
  target: number;
}

export type Row = (bench: Bench) => Promise<Comparison[]>;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}

/** Runs the contenders in turn, starting each round with the next, so that drift hits all alike. */
export async function interleave<Name extends string, Result>(
  repeats: number,
  contenders: Record<Name, () => Promise<Result>>,
): Promise<Record<Name, Result[]>> {
  const names = Object.keys(contenders) as Name[];
  const results = {} as Record<Name, Result[]>;
  for (let round = 0; round < repeats; round++) {
    for (let turn = 0; turn < names.length; turn++) {
      const name = names[(round + turn) % names.length]!;
      (results[name] ??= []).push(await contenders[name]());
    }
  }
  return results;
}

/**
 * Runs Node to its end, and rejects if it fails. `ms` is the wall time, start-up included, and `cpu` the
 * user and system time of it and all its children, which only a shell can tell.
 */
export async function runNode(
  args: string[],
  cwd = root,
  env: NodeJS.ProcessEnv = {},
): Promise<{ stdout: string; ms: number; cpu: number }> {
  const start = performance.now();
  const words = ['-c', '"$@" && times >&2', 'sh', process.execPath, ...args];
  const { stdout, stderr } = await promisify(execFile)('sh', words, {
    cwd,
    env: { ...process.env, ...env },
    maxBuffer: 2 ** 28,
  });
  const ms = performance.now() - start;
  const times = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  const seconds = times.reduce((sum, [, minutes, rest]) => sum + 60 * +minutes! + +rest!, 0);
  return { stdout, ms, cpu: seconds * 1000 };
}

export const cpuTimeOf = async (...given: Parameters<typeof runNode>): Promise<number> =>
  (await runNode(...given)).cpu;
