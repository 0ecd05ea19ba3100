/** A read is seen wherever it stands, and the program does the same as it does untraced. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runPlain, runTraced } from '../support/sandbox.ts';

/** Each evaluates `#` once. */
// prettier-ignore
const expressions = [
  '(2 * #).toFixed(2)', 'table[#]()', 'table[#]', '[...list(), ...#]', '[...list(), #]', 'id(list(), ...#)',
  'id(...#)', '(none ?? #)()', '(none || #).x()', '(yes && #)', '(yes ? # : 0)()', '(# ? 1 : 2)', '(0, #)()',
  'new (#)()', 'new Array(#)', '#.x', '#?.x', '#.x.y()', '#?.x.y()', '#()', '#?.()', '#`a`', 'id`${#}`',
  '`${#}`.trim()', '[#].join()', '({ a: # }).a', '({ ...# })', '({ [#]: 1 })', '(!#).valueOf()', '(typeof #).x()',
  '(void #)', '(-#)', '(# in table)', '("a" in #)', '(# instanceof Array)', '(table.a = #)', '(table[#] = 1)',
  '(#.x = 1)', '(table.a += #)', '(table.b ??= #)', '#.x++', '(delete #.x)', '(delete table[#])', '([local] = #)',
  '({ a: local } = #)', '([local = #] = [])', '({ [#]: local } = table)', '(local = #)()', 'id(#).x.y()',
  'id(1)?.toFixed(#)', 'list().concat(#).join()', 'list()[#]', 'table?.[#]', '(() => #)()', '((a = #) => a)()',
  '(async () => #)().catch(id)', '(class extends (#) {})', '(class { [#]() {} })', 'this[# + "Hook"]()',
  'super.hook(#)', '(1 < 2, 3 > #)',
];
// prettier-ignore
const statements = [
  '#;', 'return #;', 'throw #;', 'const a = #;', 'const { a } = #;', 'const [a] = #;', 'const a = 1, { b } = #;',
  'const { a = # } = {};', 'if (#) log(1);', 'if (none) log(1); else #;', 'while (#) break;', 'do {} while (# && none);',
  'for (const a of #) break;', 'for (const a of none ?? #) break;', 'for (const a in #) break;',
  'outer: for (const a of #) continue outer;', 'for (let a = #; ; ) break;', 'for (const { a = # } of [{}]) break;',
  'switch (#) {}', 'switch (1) { case #: }', 'try { throw 1; } catch { #; }', 'try {} finally { #; }',
  'log(1)\nlocal = #\nlog(2)', 'function inner() {} #;',
];
// prettier-ignore
const reads = [
  'this.late', 'this["la" + "te"]', 'this[name]', 'this[id(name)]', 'this?.late', 'box.owner.late', 'id(this).late',
  '(none ?? this).late', 'this.me().late', 'new Map([[1, this]]).get(1).late', 'box?.get().late', '[this][0].late',
];

const program = (statement: string) => `
const id = (value) => value, list = () => [1], none = null, yes = 1, name = 'late', table = { a: 1 };
class Base { constructor() { if (!this.done) try { this.run(); } catch (error) { log(error?.name); } } hook() {} }
class Sub extends Base {
  late = [1];
  me() { return this; }
  run() {
    const box = { owner: this, get: () => this };
    let local;
    ${statement}
  }
}
new Sub();`;

const fill = (outer: string, inner: string) => outer.replace('#', () => inner);

async function expectSeen(statement: string) {
  const source = program(statement);
  const { output, trace } = await runTraced(source, { compiler: 'none' });
  expect(output, statement).toEqual(await runPlain(source, { compiler: 'none' }));
  const steps = trace.constructions.flatMap((each) => each.steps);
  const seen = steps.filter((step) => step.op === 'read' && step.member === 'late');
  expect(seen, statement).toMatchObject([{ state: 'absent' }]);
}

describe('an early read is recorded once', () => {
  test('in each position', async () => {
    for (const expression of expressions)
      await expectSeen(`log(typeof ${fill(expression, 'this.late')});`);
    for (const statement of statements) await expectSeen(fill(statement, 'this.late'));
  });

  test('in positions within positions', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...statements),
        fc.array(fc.constantFrom(...expressions), { maxLength: 4 }),
        fc.constantFrom(...reads),
        (statement, layers, read) =>
          expectSeen(
            fill(
              statement,
              layers.reduce((inner, outer) => fill(outer, `(${inner})`), read),
            ),
          ),
      ),
      { seed: 11, numRuns: Number(process.env.PROPERTY_RUNS ?? 200) },
    ));
});

test.each([
  ['"late" in this', 'read'],
  ['Object.hasOwn(this, "late")', 'read'],
  ['this.hasOwnProperty(name)', 'read'],
  ['super.late', 'read'],
  ['({ ...this })', 'scan'],
  ['Object.keys(this)', 'scan'],
  ['JSON.stringify(this)', 'scan'],
  ['Object.assign({}, this)', 'scan'],
  ['for (const key in this);', 'scan'],
  ['const { ...rest } = this', 'scan'],
])('%s is recorded as a %s', async (statement, op) => {
  const { trace } = await runTraced(program(statement), { compiler: 'none' });
  const isIt = (step) =>
    step.op === op && step.member !== 'hasOwnProperty' && trace.sites[step.site]!.line === 10;
  expect(trace.constructions[0]!.steps.filter(isIt)).toHaveLength(1);
});

test.each([
  ['a chain of 1,000 calls', `box.owner${'.me()'.repeat(1000)}.late.x;`],
  ['a sum of 3,000 terms', `log(${'table.a + '.repeat(3000)}this.late);`],
])('%s is traced', (_, statement) => expectSeen(statement));
