import { expect, test } from 'vitest';
import { traceSource } from '../../tests/support/trace-source.ts';
import { renderDiff } from './diff.ts';

const underBoth = (source: string) =>
  renderDiff(traceSource(source).trace, traceSource(source, { fields: 'assign' }).trace, {
    color: false,
    labels: ['define', 'assign'],
  });

test('a random id in many classes takes one line, below the real difference', () => {
  const subclasses = Array.from(
    { length: 20 },
    (_, index) => `class C${index} extends Base {} new C${index}();`,
  );
  const text = underBoth(`class Base { id = Math.random(); constructor() { this.name = 'x'; } }
    ${subclasses.join(' ')}
    class Wiped extends Base { name: string; } new Wiped();`);
  expect(text).toMatch(
    /`name` ends as\n +define: undefined .*\n +assign: "x" .*\n +responsible: `name` at main\.ts:3:32\n/,
  );
  expect(text.split('\n').filter((line) => line.includes('.id:'))).toEqual([
    expect.stringContaining('and in 20 more classes'),
  ]);
  expect(text).toMatch(/\n1 of 21 classes differs between define and assign\.\n$/);
});

test('does not call two runs the same when values varied', () => {
  expect(underBoth('class A { id = Math.random(); } new A();')).toContain(
    'apart from the values above',
  );
});

test('two runs that traced nothing do not read as the same', () => {
  expect(underBoth('1;')).toMatch(/define: Nothing was traced[^]*\nNothing to compare/);
});

test('shows the first line of output that differs, and the exit codes', () => {
  const [a, b] = [0, 1].map((exitCode) => {
    const { trace } = traceSource('class A {} new A();');
    return { ...trace, run: { ...trace.run, exitCode } };
  });
  const text = renderDiff(a, b, {
    color: false,
    labels: ['define', 'assign'],
    outputs: [
      { stdout: 'same\n\x1b[2Jone\n', stderr: '(node:1) Warning\n' },
      { stdout: 'same\n', stderr: '(node:2) Warning\n' },
    ],
  });
  expect(text).toMatch(/exit code differs\n +define: 0\n +assign: 1\n/);
  expect(text).toMatch(/line 2 of stdout\n +define: .*one\n +assign: \(no more output\)\n\n/);
  expect(text).not.toContain('\x1b');
  expect(text).toContain('The output and the exit code differ between define and assign');
});

test.each([
  ['a spread in the constructor', 'constructor() { this.copy = { ...this }; }', true],
  ['a spread afterwards', 'copy() { return { size: 1, ...this }; }', true],
  ['JSON, which leaves it out either way', 'copy() { return JSON.stringify(this); }', false],
])('a bare field that exists in one run only, and %s', (_, member, differs) => {
  const text = underBoth(
    `class A { size?: number; ${member} } const a = new A(); if (A.prototype.copy) a.copy();`,
  );
  expect(text.includes('whether it exists is seen at main.ts:1:')).toBe(differs);
  expect(text.includes('No differences')).toBe(!differs);
});

test('a bare field that an untraced library makes observable in one run only', () => {
  const untraced = `function observe(object) {
    for (const key of Object.keys(object)) Object.defineProperty(object, key, { get() {}, set(_) {} });
  }`;
  const source = 'class A { size?: number; constructor() { observe(this); } } new A();';
  const [a, b] = (['define', 'assign'] as const).map(
    (fields) => traceSource(source, { fields, untraced }).trace,
  );
  expect(renderDiff(a, b, { color: false, labels: ['define', 'assign'] })).toMatch(
    /`size`[^]*1 of 1 class differs/,
  );
});
