import fc from 'fast-check';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { lineStartsOf } from './lines.ts';

test('lines start where TypeScript says that they do', () => {
  const pieces = fc.constantFrom('a', ' ', '\n', '\r', '\r\n', '\u2028', '\u2029', '\u0085', '\v');
  fc.assert(
    fc.property(fc.array(pieces), (parts) => {
      const text = parts.join('');
      const file = ts.createSourceFile('a.js', text, ts.ScriptTarget.Latest);
      expect(lineStartsOf(text)).toEqual(file.getLineStarts());
    }),
    { seed: 1 },
  );
});
