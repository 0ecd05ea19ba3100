/** Fields in a random order and layout must come to print what they print in the right order. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runPlain } from '../support/sandbox.ts';
import { repair } from './repair.ts';

const field = fc.record({
  rank: fc.nat(),
  /** A bit for each earlier field that it needs, and the lowest for the constructor's parameter. */
  needs: fc.nat(63),
  through: fc.constantFrom('this.$', 'this.read$()', 'this.got$'),
  modifier: fc.constantFrom('', 'private ', 'readonly '),
  above: fc.constantFrom('', '\n', '// above $\n', '\n/**\n * about $\n */\n'),
  beside: fc.constantFrom('', ' // beside $', ' /* by $ */'),
});

const layout = fc.record({
  indent: fc.constantFrom('  ', '    ', '\t'),
  lineBreak: fc.constantFrom('\n', '\r\n'),
  semicolon: fc.constantFrom(';', ''),
});

function programOf(fields, order, { indent, lineBreak, semicolon }, seed) {
  const name = (index) => `f${index}`;
  const declarations = order.map((index) => {
    const { needs, through, modifier, above, beside } = fields[index];
    const parts = [seed, ...fields.slice(0, index).map((_, at) => through.replace('$', name(at)))];
    const value = [`'${index}'`, ...parts.filter((_, bit) => needs & (1 << bit))].join(' + ');
    return `${above}${modifier}$ = ${value}${semicolon}${beside}`.replaceAll('$', name(index));
  });
  const methods = fields.map((_, index) =>
    `read$() { return this.$ }\nget got$() { return this.$ }`.replaceAll('$', name(index)),
  );
  const members = [...declarations, 'constructor(private seed: string) {}', ...methods].join('\n');
  const values = fields.map((_, index) => `it.got${name(index)}`);
  return `class A {\n${members.replace(/^(?=.)/gm, indent)}\n}\nconst it = new A('s')\nlog(${values})\n`.replaceAll(
    '\n',
    lineBreak,
  );
}

const commentsOf = (text) => text.match(/(above|about|beside|by) f\d/g)?.sort();

test('shuffled fields are put right, with every comment and line end', async () => {
  const property = fc.asyncProperty(
    fc.array(field, { minLength: 2, maxLength: 5 }),
    layout,
    async (fields, style) => {
      const sorted = [...fields.keys()];
      const shuffled = sorted.toSorted((a, b) => fields[a].rank - fields[b].rank);
      const original = programOf(fields, shuffled, style, 'this.seed');
      const { source, output, left } = await repair(original);
      expect(left, source).toEqual([]);
      expect(output, source).toEqual(await runPlain(programOf(fields, sorted, style, "'s'")));
      expect(commentsOf(source)).toEqual(commentsOf(original));
      expect(new Set(source.match(/\r?\n/g))).toEqual(new Set([style.lineBreak]));
    },
  );
  await fc.assert(property, { seed: 15, numRuns: 20, endOnFailure: true });
});
