import { expect, test } from 'vitest';
import { runPlain, runTraced, type Setting } from '../support/sandbox.ts';

/** Tests that each program behaves as it does untraced, and has these findings: `error KIND FIELD`. */
export function expectVerdicts(
  expected: string | string[],
  programs: string[],
  setting: Setting = {},
) {
  for (const source of programs) {
    test(source, async () => {
      const { output, findings } = await runTraced(source, setting);
      expect(output).toEqual(await runPlain(source, setting));
      const found = findings.map(({ severity, kind, field }) =>
        [severity, kind, field].join(' ').trim(),
      );
      expect(found, findings.map((finding) => finding.case).join()).toEqual([expected].flat());
    });
  }
}

export const expectClean = (programs: string[], setting: Setting = {}) =>
  expectVerdicts([], programs, setting);
