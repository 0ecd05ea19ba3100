import { describe, expect, test, vi } from 'vitest';
import { kinds } from '../../tracer/analysis/catalogue.ts';
import type { Case } from '../../tracer/analysis/rule.ts';
import { filesIn, runFiles } from './run-files.ts';

describe.each(Object.entries(kinds))('%s', (kind, { cases }) => {
  test.each(cases)('the program of $name is judged as that', async ({ name, level, program }) => {
    // Ordinary code leaves nothing in the analysis, so only its test shows that the rule got here.
    const row = cases.find((each) => each.name === name) as Case<unknown>;
    const applies = level === 'ordinary' && vi.spyOn(row, 'applies');
    const { findings, observations } = await runFiles(filesIn(program), {
      experimentalDecorators: true,
    });
    if (applies)
      expect(
        applies.mock.results.some(({ value }) => value),
        'reached',
      ).toBe(true);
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
