import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cli, interleave, runNode, type Row } from '../measure.ts';

/** It has a finding, so the time includes printing one. */
const sample = 'samples/virtual-call/main.ts';
const tsx = fileURLToPath(import.meta.resolve('tsx/cli'));

export const startup: Row = async ({ repeats, scratch }) => {
  const out = join(scratch, 'sample.json');
  const contenders = {
    measured: async () => (await runNode([cli, 'run', '--out', out, sample])).ms,
    beside: async () => (await runNode([tsx, sample])).ms,
  };
  await interleave(1, contenders); // Fills both caches.
  const times = await interleave(repeats, contenders);
  return [{ work: 'a warm run of a sample', unit: 'ms', besideName: 'tsx', target: 1, ...times }];
};
