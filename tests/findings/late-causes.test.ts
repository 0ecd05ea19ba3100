/** A late use is put down to its real cause, since the advice follows from that. */
import { expect, test } from 'vitest';
import { runTraced } from '../support/sandbox.ts';

test.each([
  [
    'set-later',
    `class A { constructor(path) { if (path) this.file = {}; } } try { new A().file.name; } catch {}`,
  ],
  [
    'async-constructor',
    `class A { constructor() { Promise.resolve().then(() => { this.file = {}; }); } } try { new A().file.name; } catch {}`,
  ],
  [
    'no-first-value',
    `class A { open() { this.seen += 1; } } class B { open(a) { a.open(); } } new B().open(new A());`,
  ],
  [
    'set-up-not-finished',
    `class A { add() { this.seen++; } reset() { this.seen = 0; } } new A().add();`,
  ],
])('%s: %s', async (name, source) => {
  const { findings } = await runTraced(source);
  expect(findings.map((finding) => finding.case)).toEqual([name]);
  for (const { at } of findings[0].related) expect(at.column).not.toBe(findings[0].at.column);
});

test('an unset member may be a further argument of an error', async () => {
  const { findings } = await runTraced(
    `class ParseError extends Error { constructor(text, file) { super(text); } } class A { constructor(path) { if (path) this.file = path; } fail() { return new ParseError('bad', this.file); } } new A().fail();`,
  );
  expect(findings).toEqual([]);
});
