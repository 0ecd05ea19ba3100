import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeFiles, encodeFiles } from './share.ts';

describe('code in a link', () => {
  it('comes back as it was, from characters that a URL leaves alone', () => {
    const text = fc.string({ unit: 'binary', size: 'large' });
    fc.assert(
      fc.property(text, text, (main, other) => {
        const files = { 'main.ts': main, 'lib/other.ts': other };
        const code = encodeFiles(files);
        expect(code).toMatch(/^[\w-]+$/);
        expect(decodeFiles(code)).toEqual(files);
      }),
      { seed: 1 },
    );
  });

  it('is called damaged wherever it is cut', () => {
    const code = encodeFiles({ 'main.ts': 'class A { x = 1; }\nnew A();' });
    for (let length = 0; length < code.length - 2; length++) {
      expect(() => decodeFiles(code.slice(0, length))).toThrow(/damaged/);
    }
  });

  it.each([
    [{ 'other.ts': '' }],
    [{ 'main.ts': 1 }],
    [{ 'main.ts': '', '../up.ts': '' }],
    [{ 'main.ts': '', 'a\n.ts': '' }],
    [null],
  ])('is refused when it holds %j', (files) => {
    expect(() => decodeFiles(encodeFiles(files as never))).toThrow(/damaged/);
  });

  it('is refused when it expands beyond the limit', () => {
    const code = encodeFiles({ 'main.ts': ' '.repeat(2_000_000) });
    expect(() => decodeFiles(code)).toThrow(/larger than 1 MB/);
  });
});
