/** What the recorder keeps: folding, caps, errors and privacy. */
import { describe, expect, test } from 'vitest';
import type { Trace } from '../../tracer/index.ts';
import { runTraced } from '../support/sandbox.ts';

const js = { compiler: 'none' } as const;
const stepCount = (trace: Trace) =>
  trace.constructions.reduce((sum, { steps }) => sum + steps.length, 0);
const totalOf = (trace: Trace, name: string) =>
  trace.constructions.reduce(
    (sum, each) => sum + (trace.classes[each.class]!.name === name ? each.count : 0),
    0,
  );

describe('folding', () => {
  test('repeats are counted exactly, nested ones too', async () => {
    const { trace, findings } = await runTraced(`
class Cell { early = this.late; late = 1; }
class Row { constructor(width) { for (let i = 0; i < width; i++) new Cell(); } }
for (let width = 0; width < 200; width++) new Row(width);`);
    expect([totalOf(trace, 'Row'), totalOf(trace, 'Cell')]).toEqual([200, 19_900]);
    expect(findings.map(({ count }) => count)).toEqual([19_900]);
    expect(trace.constructions.length).toBeLessThan(25);
  });

  test('a bug that depends on a value alone is found among many, with its own values', async () => {
    const { findings } = await runTraced(`
class Base { constructor(size) { this.size = size; } }
class Sub extends Base { size = 1; }
for (let i = 0; i < 100000; i++) new Sub(i === 99999 ? 42 : 1);`);
    expect(findings).toMatchObject([
      { kind: 'write-clobbered', count: 1, message: expect.stringContaining('`42`') },
    ]);
  });

  test('a rare step in a class that is otherwise only watched is recorded, with its own values', async () => {
    const { trace, findings } = await runTraced(`
class Point { #tag = 'p'; constructor(x = 0, y = x + 1) { this.x = x; this.y = y; this.#tag.length; } }
class Shape { origin = new Point(1); constructor(id) { this.id = id; this.describe(); } describe() {} }
class Box extends Shape { size = 2; describe() { if (this.id === 900) log(this.size + 1); } }
for (let id = 1; id <= 1000; id++) new Box(id);`);
    expect(findings).toMatchObject([{ kind: 'read-before-init', field: 'size', count: 1 }]);
    expect([totalOf(trace, 'Box'), totalOf(trace, 'Point')]).toEqual([1000, 1000]);
    const [usual, rare] = trace.constructions.filter(({ parent }) => parent === undefined);
    expect([usual!.watched, rare!.watched]).toEqual([undefined, true]);
    expect(rare!.steps.find(({ op }) => op === 'write')).toMatchObject({
      member: 'id',
      value: '900',
    });
    expect(rare!.site).toBe(usual!.site);
  });

  test('a loop is folded, and its last value and its one early read are kept', async () => {
    const { trace, findings } = await runTraced(`
class Sum {
  total = 0;
  done = this.add();
  late = 1;
  add() { for (let i = 1; i <= 100000; i++) { const key = i === 90000 ? 'late' : 'total'; this.total = (void (this[key] + 1), i); } }
}
new Sum();`);
    expect(findings).toMatchObject([{ kind: 'read-before-init', field: 'late' }]);
    expect(stepCount(trace)).toBeLessThan(60);
    expect(trace.constructions[0]!.steps.findLast(({ op }) => op === 'write')).toMatchObject({
      value: '100000',
    });
  });

  test('nested constructions keep their parent and their own values', async () => {
    const { trace } = await runTraced(
      'class V { constructor(x) { this.x = x; } } const v = (x) => new V(x); class M { a = v(1); b = v(2); } new M();',
    );
    expect(
      trace.constructions.map(({ parent, steps }) => [
        parent,
        steps.find(({ op }) => op === 'write')?.value,
      ]),
    ).toEqual([
      [undefined, undefined],
      [0, '1'],
      [0, '2'],
    ]);
  });
});

describe('caps are stated, and findings beyond them are kept', () => {
  test('depth', async () => {
    const { trace, findings } = await runTraced(
      'class A { constructor(n) { if (n === 7) this.a = this.b + 1; this.b = 1; if (n) new A(n - 1); } } new A(400);',
      js,
    );
    expect(trace.caps).toMatchObject([{ kind: 'depth', limit: 64 }]);
    expect(findings).toMatchObject([{ kind: 'read-before-init', field: 'b', count: 1 }]);
  });

  const varied =
    'class Bits { constructor(n) { for (let i = 0; i < 18; i++) if (n & (1 << i)) this["b" + i] = 1; if (n === LAST) this.a = this.z + 1; this.z = 1; } }';

  test('steps in one construction', async () => {
    const { trace, findings } = await runTraced(
      `const LAST = 5000; ${varied} class All { constructor() { for (let n = 0; n <= LAST; n++) new Bits(n); } } new All();`,
      js,
    );
    expect(trace.caps).toMatchObject([{ kind: 'steps' }]);
    expect(stepCount(trace)).toBeLessThan(21_000);
    expect(findings).toMatchObject([{ kind: 'read-before-init', field: 'z' }]);
  });

  test('steps in all', async () => {
    const { trace, findings } = await runTraced(
      `const LAST = 30000; ${varied} for (let n = 0; n <= LAST; n++) new Bits(n);`,
      js,
    );
    expect(trace.caps).toMatchObject([{ kind: 'trace' }]);
    expect(totalOf(trace, 'Bits') + trace.caps[0]!.dropped).toBe(30_001);
    expect(findings).toMatchObject([{ kind: 'read-before-init', field: 'z' }]);
  });
});

test('a construction that fails out of sight does not swallow the next', async () => {
  const { trace } = await runTraced(
    'class A { constructor() { throw new Error("no"); } } class B extends A { x = 1; } class C {} attempt(B); attempt(C);',
    { library: 'function attempt(Type) { try { new Type(); } catch {} }' },
  );
  expect(
    trace.constructions.map(({ outcome, parent, error }) => [outcome, parent, error?.message]),
  ).toEqual([
    ['threw', undefined, 'no'],
    ['returned', undefined, undefined],
  ]);
});

test('an exception that follows from a finding is named beside it', async () => {
  const { findings } = await runTraced(
    'class A { size = this.list.length; list = []; } new A();',
    js,
  );
  expect(findings[0]!.consequence).toContain(
    "TypeError: Cannot read properties of undefined (reading 'length')",
  );
});

describe('privacy', () => {
  const source = `
class Client { constructor(p, options) { this.url = 'https://x/?k=' + options.apiKey; this.password = p; this.port = 5432; this.db = options.db; this.dir = options.dir; } }
class Failing extends Client { constructor(p, options) { super(p, options); throw new Error('bad ' + p); } }
new Failing(input.first, input.options);`;
  const library = `var input = { first: 'hunter22', options: { apiKey: 'k-123456', db: 'pg://ada:s3cret@host/db', dir: '/home/ada/project/data' } };`;

  test('secrets are masked wherever they flow, and absolute paths are cut', async () => {
    const text = JSON.stringify((await runTraced(source, { library })).trace);
    expect(text).not.toMatch(/hunter22|k-123456|s3cret|\/home\/ada/);
    expect(text).toContain('"value":"5432"');
  });

  test('with types only, no value is recorded', async () => {
    const { trace } = await runTraced(source, { library, values: 'types' });
    const values = trace.constructions[0]!.steps.flatMap((step) =>
      'value' in step ? [step.value] : [],
    );
    expect(new Set(values)).toEqual(new Set(['string', 'number', 'Object']));
    expect(trace.constructions[0]!.error).toEqual({ name: 'Error', message: '', explicit: true });
  });
});
