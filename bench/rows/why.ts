/** `initrace why` beside `initrace run`, on the same program with the same flags. */
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { cli, interleave, runNode, type Comparison, type Row } from '../measure.ts';

const questions = [
  { name: 'Session.user', program: ['server.mjs', '3000'], flags: [] },
  { name: 'Mesh.geometry', program: ['construct.mjs'], flags: ['--include', 'three'] },
  { name: 'Mesh.geometry', program: ['construct.mjs', '100'], flags: [], isCold: true },
];

export const why: Row = async ({ repeats, scratch }) => {
  const out = join(scratch, 'why.json');
  const newCache = (): string => mkdtempSync(join(scratch, 'why-'));
  const lines: Comparison[] = [];
  for (const { name, program, flags, isCold } of questions) {
    const [workload, ...args] = program;
    const warm = newCache();
    const timed = async (command: string, ...words: string[]): Promise<number> => {
      const all = [
        cli,
        command,
        '--out',
        out,
        ...flags,
        ...words,
        `bench/workloads/${workload}`,
        ...args,
      ];
      const { cpu } = await runNode(all, undefined, { INITRACE_CACHE: isCold ? newCache() : warm });
      if (command === 'why' && !parseTrace(readFileSync(out)).followed?.histories.length)
        throw new Error(`${name} has no history in ${workload}.`);
      return cpu;
    };
    const contenders = { measured: () => timed('why', name), beside: () => timed('run') };
    if (!isCold) await interleave(1, contenders); // Fills the cache.
    const work = `why ${name}, ${program.join(' ')}${isCold ? ', empty cache' : ''}`;
    const times = await interleave(repeats, contenders);
    lines.push({ work, unit: 'ms', besideName: 'run', target: 1.2, ...times });
  }
  return lines;
};
