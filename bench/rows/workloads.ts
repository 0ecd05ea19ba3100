/** The rows that run a three.js workload. Each workload times its own loop. */
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { cli, interleave, root, runNode, type Bench, type Row } from '../measure.ts';

interface Printed {
  ms: number;
  maxRssMiB: number;
}

const pathOf = (workload: string): string => `bench/workloads/${workload}.mjs`;

async function runPlain(workload: string, cwd = root): Promise<Printed> {
  return JSON.parse((await runNode([pathOf(workload)], cwd)).stdout);
}

async function runTraced(
  { scratch }: Bench,
  workload: string,
  ...args: string[]
): Promise<Printed & { traceKiB: number }> {
  const out = join(scratch, 'workload.json');
  const flags = ['--include', 'three', '--out', out];
  const { stdout } = await runNode([cli, 'run', ...flags, pathOf(workload), ...args]);
  const bytes = readFileSync(out);
  // A run that left three.js alone would be fast for the wrong reason.
  const { files, constructions } = parseTrace(bytes);
  if (constructions.length === 0 || !files.some((file) => file.path.includes('three/'))) {
    throw new Error(`The run of ${workload} did not trace three.js.`);
  }
  return { ...JSON.parse(stdout), traceKiB: bytes.length / 1024 };
}

/** A copy of the workload and of three.js, as istanbul instruments them. */
function coveredCopy({ scratch }: Bench, workload: string): string {
  const folder = join(scratch, 'istanbul');
  const three = 'node_modules/three';
  const files = [`${three}/build/three.module.js`, `${three}/build/three.core.js`];
  for (const file of [...files, pathOf(workload)]) {
    const copy = join(folder, file);
    if (existsSync(copy)) continue;
    const source = readFileSync(join(root, file), 'utf8');
    mkdirSync(dirname(copy), { recursive: true });
    writeFileSync(copy, createInstrumenter({ esModules: true }).instrumentSync(source, file));
  }
  copyFileSync(join(root, three, 'package.json'), join(folder, three, 'package.json'));
  return folder;
}

const overhead =
  (workload: string, target: number): Row =>
  async (bench) => {
    const covered = coveredCopy(bench, workload);
    await runTraced(bench, workload); // Fills the cache.
    const times = await interleave(bench.repeats, {
      beside: async () => (await runPlain(workload)).ms,
      measured: async () => (await runTraced(bench, workload)).ms,
      coverage: async () => (await runPlain(workload, covered)).ms,
    });
    return [{ work: `${workload}.mjs`, unit: 'ms', besideName: 'untraced', target, ...times }];
  };

export const steady = overhead('steady', 1.2);
export const construct = overhead('construct', 1.5);

export const scale: Row = async (bench) => {
  // On a cold cache the compiler's memory would hide the recorder's.
  await runTraced(bench, 'construct', '1');
  const { few, many } = await interleave(bench.repeats, {
    few: () => runTraced(bench, 'construct', '200000'),
    many: () => runTraced(bench, 'construct', '2000000'),
  });
  const figures = [
    { name: 'peak memory', key: 'maxRssMiB', unit: 'MiB' },
    { name: 'trace size', key: 'traceKiB', unit: 'KiB' },
  ] as const;
  return figures.map(({ name, key, unit }) => ({
    work: `2,000,000 meshes: ${name}`,
    unit,
    measured: many.map((run) => run[key]),
    besideName: '200,000',
    beside: few.map((run) => run[key]),
    target: 1.2,
  }));
};
