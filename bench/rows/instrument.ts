import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { interleave, root, runNode, type Row } from '../measure.ts';

async function instrumentWith(tool: string): Promise<{ ms: number; files: number }> {
  return JSON.parse((await runNode(['bench/workloads/instrument.mjs', tool])).stdout);
}

export const instrumenting: Row = async ({ repeats }) => {
  const { ours, theirs } = await interleave(repeats, {
    ours: () => instrumentWith('initrace'),
    theirs: () => instrumentWith('istanbul'),
  });
  return [
    {
      work: `instrument() over ${ours[0]!.files} files`,
      unit: 'ms',
      measured: ours.map((run) => run.ms),
      besideName: 'istanbul',
      beside: theirs.map((run) => run.ms),
      target: 0.3,
    },
  ];
};

const minify = (file: string): string =>
  transformSync(readFileSync(join(root, 'node_modules', file), 'utf8'), {
    minify: true,
    format: 'iife',
  }).code;

export const minified: Row = async ({ repeats, scratch }) => {
  const three = minify('three/build/three.core.js');
  let code = minify('typescript/lib/typescript.js');
  while (code.length < 5e6) code += three;
  const file = join(scratch, 'minified.js');
  writeFileSync(file, code);
  const { measured } = await interleave(repeats, {
    measured: async (): Promise<number> =>
      JSON.parse((await runNode(['bench/workloads/minified.mjs', file])).stdout).maxRssMB,
  });
  const work = `instrument() on ${(code.length / 1e6).toFixed(1)} MB, minified: peak memory`;
  return [{ work, unit: 'MB', measured, target: 700 }];
};
