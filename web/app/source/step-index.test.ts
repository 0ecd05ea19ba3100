import { expect, test } from 'vitest';
import { indexSteps } from './step-index.ts';

const step = (line: number, column: number, endColumn: number, endLine = line) => ({
  kind: 'read' as const,
  label: '',
  sentence: '',
  at: { file: 'a.ts', line, column, endLine, endColumn },
});
const index = indexSteps([
  step(1, 1, 2, 9),
  step(2, 3, 30),
  step(2, 10, 16),
  step(2, 3, 30),
  step(5, 3, 8),
]);

test('a position gives the smallest place around it, or else its line', () => {
  expect(index.stepAt('a.ts', 2, 12, 0)).toBe(2);
  expect(index.stepAt('a.ts', 2, 16, 0)).toBe(1);
  expect(index.stepAt('a.ts', 5, 40, 0)).toBe(4);
  expect(index.stepAt('a.ts', 3, 1, 0)).toBeUndefined();
  expect(index.stepAt('b.ts', 2, 12, 0)).toBeUndefined();
});

test('asking again goes through the steps of one place in turn', () => {
  expect(index.stepAt('a.ts', 2, 4, 1)).toBe(3);
  expect(index.stepAt('a.ts', 2, 4, 3)).toBe(1);
});

test('lines without a step are passed over', () => {
  expect(index.stepBeyond('a.ts', 2, 1)).toBe(4);
  expect(index.stepBeyond('a.ts', 5, -1)).toBe(1);
  expect(index.stepBeyond('a.ts', 5, 1)).toBeUndefined();
});
