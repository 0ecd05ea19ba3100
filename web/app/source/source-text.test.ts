import { expect, test } from 'vitest';
import { readSource, type SourceLine } from './source-text.ts';

const coloured = ({ text, tokens }: SourceLine, kind: string) =>
  tokens
    .filter(({ className }) => className === `syntax-${kind}`)
    .map(({ from, to }) => text.slice(from, to));

test('lines end where the compiler ends them', () => {
  const source = readSource({ path: 'a.ts', text: 'a\r\nb\rc\u2028d\n\ne\n' });
  const lines = Array.from({ length: source.lineCount }, (_, index) => source.line(index + 1).text);
  expect(lines).toEqual(['a', 'b', 'c', 'd', '', 'e']);
});

test('a token that covers several lines is cut at each', () => {
  const source = readSource({ path: 'a.ts', text: 'let a = `one\ntwo`; /* x\ny */ class B {}' });
  expect(coloured(source.line(2), 'string')).toEqual(['two`']);
  expect(coloured(source.line(3), 'comment')).toEqual(['y */']);
  expect(coloured(source.line(3), 'keyword')).toEqual(['class']);
});

test('every part of a large file is coloured as it would be alone', () => {
  const part = '/**\n * class of things\n */\nclass Thing {\n  name = "class";\n}\n';
  const small = readSource({ path: 'a.js', text: part });
  const large = readSource({ path: 'a.js', text: part.repeat(1500) });
  for (let line = 1; line <= large.lineCount; line++)
    expect(large.line(line)).toEqual(small.line(((line - 1) % small.lineCount) + 1));
});
