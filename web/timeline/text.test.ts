import { expect, test } from 'vitest';
import { codeWidth, fitCode, printable, segmentsOf, segmentsWidth, wrap } from './text.ts';

test('code is kept whole, cut with an ellipsis, or left out', () => {
  expect(fitCode('constructor', codeWidth('constructor'))).toBe('constructor');
  expect(fitCode('constructor', codeWidth('const…'))).toBe('const…');
  expect(fitCode('constructor', codeWidth('co…'))).toBe('');
});

test('wide characters take more room, and are never cut in half', () => {
  expect(codeWidth('名前')).toBeGreaterThanOrEqual(2 * codeWidth('ab'));
  expect(fitCode('😀😀😀😀😀', codeWidth('😀😀😀…'))).toBe('😀😀😀…');
});

test('what XML forbids is replaced', () => {
  expect(printable('a\0b\u001bc\ud800d\uffffe\u202ef\n  g😀')).toBe('a�b�c�d�e�f g😀');
});

test('a backtick without a partner is text', () => {
  expect(segmentsOf('`a` and ` b')).toEqual([
    { text: 'a', code: true },
    { text: ' and ` b', code: false },
  ]);
});

test('wrapping loses no word and fills no line beyond its width', () => {
  const lines = wrap('`region` is read here before `SalesReport` has set it to anything', 150);
  expect(lines.length).toBeGreaterThan(2);
  for (const line of lines) expect(segmentsWidth(line)).toBeLessThanOrEqual(150);
  expect(lines.flatMap((line) => line.map((segment) => segment.text)).join('')).toBe(
    'region is read here before SalesReport has set it to anything',
  );
});
