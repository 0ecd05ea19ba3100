import { describe, expect, test } from 'vitest';
import { kinds } from '../../tracer/analysis/catalogue.ts';
import { filesIn, runFiles } from './run-files.ts';

describe.each(Object.entries(kinds))('%s', (kind, { cases }) => {
  test.each(cases)('the program of $name is judged as that', async ({ name, level, program }) => {
    const { findings, observations } = await runFiles(filesIn(program), {
      experimentalDecorators: true,
    });
    const verdicts = [
      ...findings.map((finding) => `${finding.severity} ${finding.kind} ${finding.case}`),
      ...observations
        .filter((one) => one.kind === kind)
        .map((one) => `observation ${kind} ${one.case}`),
    ];
    expect(verdicts, verdicts.join()).toEqual(
      level === 'ordinary' ? [] : [`${level} ${kind} ${name}`],
    );
  });
});
