/** Whole processes that spend their time loading, as most real runs do. */
import { copyFileSync, mkdtempSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installedTogether } from '../../scripts/installed.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { cli, interleave, root, runNode, type Comparison, type Row } from '../measure.ts';

const load =
  (workload: string, packages: string[], target: number): Row =>
  async ({ repeats, scratch }) => {
    const modules = installedTogether(
      'jsdom@26.1.0',
      'webpack@5.114.1',
      'pixi.js@8.23.0',
      'nyc@18.0.0',
    );
    // nyc instruments nothing outside its working folder.
    const cwd = dirname(modules);
    copyFileSync(join(root, 'bench/workloads', workload), join(cwd, workload));
    const newFolder = (): string => mkdtempSync(join(scratch, 'load-'));
    const plain = await runNode([workload], cwd);

    async function timed(args: string[], env?: NodeJS.ProcessEnv): Promise<number> {
      const { stdout, cpu } = await runNode([...args, workload], cwd, env);
      if (stdout !== plain.stdout) throw new Error(`${workload} printed ${stdout}`);
      return cpu;
    }

    async function traced(cache: string): Promise<number> {
      const out = join(scratch, 'load.json');
      const flags = packages.flatMap((name) => ['--include', name]);
      const ms = await timed([cli, 'run', '--out', out, ...flags], { INITRACE_CACHE: cache });
      // A run that left the packages alone would be fast for the wrong reason.
      const { files } = parseTrace(readFileSync(out));
      if (!files.some(({ path }) => path.startsWith(`node_modules/${packages[0]}/`))) {
        throw new Error(`The run of ${workload} did not trace ${packages[0]}.`);
      }
      return ms;
    }

    async function covered(cache: string): Promise<number> {
      const ms = await timed([
        ...[join(modules, 'nyc/bin/nyc.js'), '--silent', '--exclude-node-modules=false'],
        ...[`--cache-dir=${cache}`, `--temp-dir=${newFolder()}`],
        ...packages.map((name) => `--include=node_modules/${name}/**`),
        process.execPath,
      ]);
      if (readdirSync(cache).length < 2) throw new Error(`nyc did not instrument ${packages[0]}.`);
      return ms;
    }

    // nyc's cold run takes longer than all the rest, so it is measured once.
    const [ours, nycs] = [newFolder(), newFolder()];
    // It leaves ES modules alone.
    const hasNyc = workload.endsWith('.cjs');
    const nycCold = hasNyc ? [await covered(nycs)] : undefined;
    await traced(ours);
    const { beside, warm, cold, nycWarm } = await interleave(repeats, {
      beside: () => timed([]),
      warm: () => traced(ours),
      cold: () => traced(newFolder()),
      nycWarm: async () => (hasNyc ? covered(nycs) : 0),
    });
    const common = { unit: 'ms', besideName: 'untraced', beside } satisfies Partial<Comparison>;
    return [
      {
        ...common,
        work: `${workload}, warm`,
        measured: warm,
        coverage: nycCold && nycWarm,
        target,
      },
      {
        ...common,
        work: `${workload}, empty cache`,
        measured: cold,
        coverage: nycCold,
        target: 8,
      },
    ];
  };

export const dom = load('dom.cjs', ['jsdom', 'parse5', 'cssstyle'], 1.7);
export const modules = load('modules.mjs', ['pixi.js'], 3);
export const bundle = load(
  'bundle.cjs',
  ['webpack', 'tapable', 'enhanced-resolve', 'webpack-sources'],
  2.2,
);
