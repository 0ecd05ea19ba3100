/** Generated hierarchies that take a rare step. The oracle is the same step while it is still recorded. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DETAILED_CONSTRUCTIONS } from '../../tracer/runtime/limits.ts';
import { runPlain, runTraced } from '../support/sandbox.ts';

const member = fc.constantFrom('a', 'b', 'c');
const harmless = fc.oneof(
  fc.constantFrom('1', '"text"', '[]', 'new Part()', 'new Part(this).size', 'helper(2)'),
  fc.constantFrom('this.first()', 'this.second()', 'this.shown', 'this.me().fixed', 'this.fixed'),
);
const risky = fc.oneof(
  member.chain((name) =>
    fc.constantFrom(
      `this.${name}`,
      `this.${name} + 1`,
      `this.${name}.length`,
      `this.${name} ?? 5`,
      `(this.${name} ? 1 : 2)`,
      `helper(this.${name})`,
      `this.me().${name} + 1`,
      `look(this, '${name}')`,
      `[0].map(() => this.${name} + 1)`,
      `new Part(this, '${name}')`,
      `(this.${name} = 7)`,
      `(this.${name} = null)`,
      `'${name}' in this`,
    ),
  ),
  fc.constantFrom('fail()', 'all.push(this)', 'Object.keys(this)', 'attempt(() => fail())'),
);
const value = fc.oneof(
  { weight: 3, arbitrary: harmless },
  { weight: 2, arbitrary: risky.map((code) => `(rare ? ${code} : 1)`) },
  fc.constant('given'),
);
/** Steps that every construction takes, of which only the values are rare. */
const usualSteps = fc
  .tuple(
    fc.constantFrom('if (!rare) this.d = [1];', 'this.d = rare ? null : [1];'),
    fc.constantFrom('this.d + 1', 'this.d.length', 'this.me().d ?? 5', "look(this, 'd')"),
    fc.constantFrom('', 'if (rare) this.d = [2];'),
  )
  .map(([before, read, after]) => `${before} this.copy = ${read}; ${after}`);
const statement = fc.oneof(
  usualSteps,
  value.map((code) => `this.OWN = ${code};`),
  value.map((code) => `${code};`),
  risky.map((code) => `if (rare) this.kept = ${code};`),
  risky.map((code) => `try { if (rare) ${code}; } catch {}`),
  member.map((name) => `if (rare) this.${name} = given;`),
);
const field = fc.oneof(
  { weight: 4, arbitrary: value.map((code) => `OWN = ${code};`) },
  value.map((code) => `#hidden = ${code}; OWN = this.#hidden;`),
  value.map((code) => `OWN = () => ${code};`),
  value.map((code) => `extra = ${code}; OWN = 2;`),
  fc.constantFrom('OWN;', ''),
);
const level = fc.record({
  field,
  body: fc.option(fc.array(statement, { maxLength: 3 }), { freq: 4 }),
  hasDefault: fc.boolean(),
  hook: fc.option(fc.tuple(fc.constantFrom('first', 'second'), risky)),
});

const PRELUDE = `let rare = false, given = 3;
const all = [];
const helper = (value) => String(value);
const look = (object, key) => object[key] + 1;
function fail() { throw new Error('no'); }
function attempt(work) { try { work(); } catch {} }
class Part { size = 1; constructor(owner, key) { if (key) this.size = owner[key] + 1; } }
class Level0 {
  fixed = 1;
  first() { return 1; }
  second() { return this.first(); }
  me() { return this; }
  get shown() { return this.fixed; }
}`;

const program = fc.array(level, { minLength: 1, maxLength: 3 }).map((levels) => {
  const classes = levels.map(({ field, body, hasDefault, hook }, index) =>
    [
      `class Level${index + 1} extends Level${index} {`,
      field,
      ...(body ? [`constructor(given${hasDefault ? ' = helper(4)' : ''}) {`] : []),
      ...(body ? ['super(given);', ...body, '}'] : []),
      hook ? `${hook[0]}() { return rare ? ${hook[1]} : 1; }` : '',
      '}',
    ]
      .join('\n')
      // A class that sets another's member is always recorded.
      .replaceAll('OWN', 'abc'[index]!)
      .replaceAll('extra', `extra${index}`),
  );
  return [PRELUDE, ...classes, `const make = () => new Level${levels.length}(42);`].join('\n');
});

const repeated = (source: string, times: number) => `${source}
for (let i = 0; i <= ${times}; i++) { rare = i === ${times}; attempt(() => log(Object.keys(make()))); }`;

async function judged(source: string, times: number) {
  const { trace, findings, output } = await runTraced(repeated(source, times), {
    compiler: 'none',
  });
  return {
    output,
    wasWatched: trace.constructions.some(({ watched }) => watched),
    total: trace.constructions.reduce((sum, { count }) => sum + count, 0),
    findings: findings.map(({ kind, severity, field, count, at, chain, related }) => ({
      ...{ kind, severity, field, at, chain },
      isEveryTime: count >= times,
      other: related.map((each) => each.at),
    })),
  };
}

test('a rare step is judged alike whether its class is recorded or only watched', async () => {
  const times = DETAILED_CONSTRUCTIONS * 2;
  let watchedFindings = 0;
  await fc.assert(
    fc.asyncProperty(program, async (source) => {
      const [few, more, many] = await Promise.all([8, 9, times].map((n) => judged(source, n)));
      expect(many!.findings).toEqual(few!.findings);
      expect(many!.total).toBe(few!.total + (more!.total - few!.total) * (times - 8));
      expect(many!.output).toEqual(await runPlain(repeated(source, times), { compiler: 'none' }));
      if (many!.wasWatched && many!.findings.length > 0) watchedFindings++;
    }),
    { seed: 11, numRuns: Number(process.env.PROPERTY_RUNS ?? 100) },
  );
  expect(watchedFindings).toBeGreaterThan(10);
});
