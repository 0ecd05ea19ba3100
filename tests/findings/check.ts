import { expect, test } from 'vitest';
import { markedFindings, runPlain, runTraced, type Setting } from '../support/sandbox.ts';

/** A test that the program behaves as it does untraced, and has the marked findings and no other. */
export function check(name: string, source: string, setting: Setting = {}) {
  test(name, async () => {
    const { output, findings } = await runTraced(source, setting);
    expect(output).toEqual(await runPlain(source, setting));
    const found = findings.map(
      ({ kind, field, at }) => `${kind}${field ? ` ${field}` : ''} at ${at.line}`,
    );
    expect(found.sort()).toEqual(markedFindings(source).sort());
  });
}

export const js: Setting = { compiler: 'none' };
