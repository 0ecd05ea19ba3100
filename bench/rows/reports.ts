/** The commands that read a stored trace, on a large one and on a tenth of it. */
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { cli, cpuTimeOf, interleave, type Comparison, type Row } from '../measure.ts';
import { recordRun } from './page.ts';

export const reports: Row = async ({ repeats, scratch }) => {
  const dir = mkdtempSync(join(scratch, 'reports-'));
  await recordRun(dir, 'small', 100);
  await recordRun(dir, 'large', 1000);
  const lines: Comparison[] = [];
  for (const command of [['report'], ['export', '--out', 'run.html']]) {
    const time = (id: string) => () => cpuTimeOf([cli, ...command, `${id}.json`], dir);
    const times = await interleave(repeats, { measured: time('large'), beside: time('small') });
    const work = `\`${command[0]}\` of 1,000 classes`;
    lines.push({ work, unit: 'ms', besideName: 'a tenth', target: 10, ...times });
  }
  return lines;
};
