/** A construction that throws half-way is judged like one that gets to its end. */
import { describe, expect, test } from 'vitest';
import { runTraced } from '../support/sandbox.ts';

/** The places where a class's set-up code can stand. It has `v`, and the class has `rest`. */
const hosts: Record<string, (code: string, rest: string) => string> = {
  constructor: (code, rest) => `class A { constructor(v) { ${code} } ${rest} }`,
  method: (code, rest) =>
    `class A { constructor(v) { this.open(v); } open(v) { ${code} } ${rest} }`,
  setter: (code, rest) =>
    `class A { constructor(v) { this.value = v; } set value(v) { ${code} } ${rest} }`,
  'method of an initializer': (code, rest) =>
    `class A { ready = this.open({ n: 1 }); open(v) { ${code} } ${rest} }`,
  'function in a field': (code, rest) =>
    `class A { open = (v) => { ${code} }; constructor(v) { this.open(v); } ${rest} }`,
  override: (code, rest) =>
    `class B { constructor(v) { this.open(v); } } class A extends B { open(v) { ${code} } ${rest} }`,
  'inherited method': (code, rest) =>
    `class B { open(v) { ${code} } ${rest} } class A extends B { constructor(v) { super(); this.open(v); } }`,
  'method on a prototype': (code, rest) =>
    `function A(v) { this.open(v); } A.prototype.open = function (v) { ${code} };
     ${rest.replace(/^(\w+)/, 'A.prototype.$1 = function ')}`,
};

async function findingsOf(source: string, check = '') {
  const program = `function check(v) { ${check}; return v; } ${source}; new A({ n: 1 });`;
  return (await runTraced(program, { compiler: 'none' })).findings;
}

/** Sound code, in which `check` may reject an argument. */
const sound: [code: string, rest?: string][] = [
  ['if (this.x) return; check(v); this.x = v;'],
  ['if (this.x) return this.x; this.x = check(v);'],
  ['if (this.x !== undefined) return; this.x = check(v);'],
  ['if (this.x === v) return; check(v); this.x = v;'],
  ['if (this.x !== v) { check(v); this.x = v; }'],
  ['if (!this.x) { check(v); this.x = v; }'],
  ['if (!this.x) this.make(v);', 'make(v) { check(v); this.x = v; }'],
  ['if (this.x) return; this.make(v);', 'make(v) { this.x = check(v); }'],
  ['if (this.x) throw new Error(); this.x = check(v);'],
  ['if (this.x) this.x.close(); this.x = check(v);'],
  ['this.x?.close(); this.x = check(v);'],
  ['this.x && this.x.close(); this.x = check(v);'],
  ['const old = this.x; check(v); this.x = v; if (old) old.close();'],
  ['const old = this.x; this.x = check(v); if (old) old.close();'],
  ['const isNew = !this.x; this.x = check(v); log(isNew);'],
  ['this.x = this.x || check(v);'],
  ['this.x = this.x ?? check(v);'],
  ['this.x = this.x ? this.x : check(v);'],
  ['this.x ??= check(v);'],
  ['this.x = check({ ...this.x, ...v });'],
  ['this.x = check({ next: this.x });'],
  ['this.x = check(v, this.x);'],
  ['clearTimeout(this.x); this.x = check(v);'],
  ['this.stop(); this.x = check(v);', 'stop() { if (!this.x) return; this.x.close(); }'],
  ['if (this.isEmpty()) this.x = check(v);', 'isEmpty() { return !this.x; }'],
  ['if (!this.isEmpty()) return; this.x = check(v);', 'isEmpty() { return !this.x; }'],
  ['if (Object.is(this.x, v)) return; this.x = check(v);'],
  ['if (JSON.stringify(this.x) === JSON.stringify(v)) return; this.x = check(v);'],
  ['this.assertClosed(); this.x = check(v);', 'assertClosed() { if (this.x) throw new Error(); }'],
  ['if (!log(this.x)) this.x = check(v);'],
  ['if (this.has()) return; this.x = check(v);', 'has() { return !!this.x; }'],
  ['log(this.x ? 1 : 2); check(v);', 'later() { this.x = 1; }'],
  ['if (this.x) return; check(v);', 'later() { this.x = 1; }'],
  ['if (!this.x) log(); check(v);', 'later() { this.x = 1; }'],
  ['log(!!this.x); if (v) check(v);', 'later() { this.x = 1; }'],
  ['log(this.x ?? check(v));', 'later() { this.x = 1; }'],
];

/** Code that refuses an unset `x`. `stop` throws, and so does `lib.fail`, which is not traced. */
const refusals = [
  'if (!this.x) throw new Error();',
  'if (!this.x) stop();',
  'if (!this.x) lib.fail();',
  'if (!this.x) { log(); stop(); return; }',
  'if (this.x == null) return stop();',
  'if (this.x) log(); else stop();',
  'if (this.x) return; stop();',
  'this.x || stop();',
  '!this.x && stop();',
  'log(this.x ?? stop());',
  'log(this.x ? 1 : stop());',
  'log(this.x ?? (() => { throw new Error(); })());',
  'const { x = stop() } = this;',
  'const x = this.x; if (!x) stop();',
  'const isValid = this.x > 0; if (!isValid) throw new Error();',
  'const isMissing = !this.x; if (isMissing) stop();',
  'must(this.x > 0);',
  'must(this.x);',
  'if (!this.has()) throw new Error();',
  'if (this.lacks()) throw new Error();',
  'this.start().catch(log);',
];

test.each(refusals)('a check that fails for the order is an error: %s', async (code) => {
  const { findings } = await runTraced(
    `function stop() { throw new Error(); } function must(holds) { if (!holds) stop(); }
     class B { constructor() { ${code} } has() { return !!this.x; } lacks() { return !this.x; } async start() { if (!this.x) throw new Error(); } }
     class A extends B { x = 80; } new A();`,
    { compiler: 'none', library: 'var lib = { fail() { throw new Error(); } };' },
  );
  expect(findings).toMatchObject([{ kind: 'read-before-init', severity: 'error' }]);
});

test('a check that the later value would fail too is no finding', async () => {
  const source =
    'class B { constructor() { if (!this.isOpen) throw new Error(); } } class A extends B { isOpen = false; }';
  expect(await findingsOf(source)).toEqual([]);
  expect(await findingsOf(source.replace('false', 'true'))).toHaveLength(1);
});

describe.each(Object.entries(hosts))('%s', (name, host) => {
  test('sound code has no finding, and an exception for another reason adds none', async () => {
    const reported: string[] = [];
    for (const [code, rest = ''] of sound) {
      const source = `function clearTimeout() {} ${host(code, rest)}`;
      const plain = await findingsOf(source);
      const interrupted = await findingsOf(source, 'throw new Error()');
      // A constructor's own test of what it assigns further down can never hold, which is a warning.
      const allowed = name === 'constructor' ? plain.length : 0;
      if (Math.max(plain.length, interrupted.length) > allowed) reported.push(code);
    }
    expect(reported).toEqual([]);
  });

  test.each([
    ['USE; this.x = v;'],
    ['this.show(); this.x = v;', 'show() { USE; }'],
    ['USE; this.load(v);', 'load(v) { this.x = v; }'],
  ])('a read that throws gets the advice of one that does not: %s', async (code, rest = '') => {
    const adviceFor = async (use: string) =>
      (await findingsOf(host(code, rest).replace('USE', use))).map(({ kind, why, fix }) => ({
        kind,
        why,
        fix,
      }));
    const expected = await adviceFor('log(`${this.x}`)');
    expect(expected).toMatchObject([{ kind: 'read-before-init' }]);
    expect(await adviceFor('log(this.x.n)')).toEqual(expected);
  });
});
