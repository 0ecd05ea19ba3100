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
