import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { cli, interleave, runNode, type Row } from '../measure.ts';

export const server: Row = async ({ repeats, scratch }) => {
  async function serve(requests: number): Promise<{ heapMiB: number; traceKiB: number }> {
    const out = join(scratch, 'server.json');
    const args = ['run', '--out', out, 'bench/workloads/server.mjs', String(requests)];
    const { stdout } = await runNode([cli, ...args]);
    const bytes = readFileSync(out);
    if (parseTrace(bytes).constructions.length === 0) throw new Error('The server was not traced.');
    return { ...JSON.parse(stdout), traceKiB: bytes.length / 1024 };
  }
  // On a cold cache the compiler's memory would hide the recorder's.
  await serve(1);
  const { few, many } = await interleave(repeats, {
    few: () => serve(3000),
    many: () => serve(30_000),
  });
  const figures = [
    { name: 'heap', key: 'heapMiB', unit: 'MiB' },
    { name: 'trace size', key: 'traceKiB', unit: 'KiB' },
  ] as const;
  return figures.map(({ name, key, unit }) => ({
    work: `a server, 30,000 requests: ${name}`,
    unit,
    measured: many.map((run) => run[key]),
    besideName: '3,000',
    beside: few.map((run) => run[key]),
    target: 1.2,
  }));
};
