import { interleave, runNode, type Row } from '../measure.ts';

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
      target: 0.4,
    },
  ];
};
