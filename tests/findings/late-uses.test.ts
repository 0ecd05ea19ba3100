/** Uses after construction in many forms, each beside harmless programs that look like it. */
import { describe, expect, test } from 'vitest';
import { runTraced } from '../support/sandbox.ts';
import { js } from './check.ts';
import { expectClean, expectVerdicts } from './verdicts.ts';

const quietly = (statement: string) => `try { ${statement}; } catch {}`;

describe('a member of a finished object', () => {
  expectVerdicts(
    'error read-before-ready x',
    [
      `class A { constructor() { Promise.resolve({}).then((x) => { this.x = x; }); } } ${quietly('new A().x.y')}`,
      `class A { async init() { this.x = await {}; } run() { return this.x.y; } } ${quietly('new A().run()')}`,
      `class A { x = null; open() { this.x = () => 1; } run() { this.x(); } } ${quietly('new A().run()')}`,
      `class A { #x; open() { this.#x = 1; } x; run() { const { x } = this; return x.y; } } new A().run();`,
      `class A { x; run() { const { x } = this; return \`\${x}\`; } } new A().run();`,
      `class A { x; run() { for (const y of this.x) log(y); } } ${quietly('new A().run()')}`,
      `class A { x; count() { this.x++; } } new A().count();`,
      `class A { x; get all() { return this.x; } } const size = (a) => a.all.length; size(new A());`,
      `class A { x; } const a = new A(); const run = (it) => it.x + 1; run(a); a.x = 1;`,
      `function A() {} A.prototype.open = function () { this.x = {}; }; A.prototype.run = function () { return this.x.y; }; ${quietly('new A().run()')}`,
    ],
    js,
  );
  expectVerdicts(
    'error constructor-bypassed x',
    [
      `class A { constructor() { this.x = []; } run() { this.x.push(1); } } ${quietly('Object.create(A.prototype).run()')}`,
      `class A { x = 1; run() { return this.x + 1; } } Object.setPrototypeOf({}, A.prototype).run();`,
      `class A { x = []; } class B extends A { run() { this.x.push(1); } } ${quietly('({ __proto__: B.prototype }).run()')}`,
      `class A { x = []; run() { this.x.push(1); } } class B {} Object.defineProperty(B.prototype, 'run', Object.getOwnPropertyDescriptor(A.prototype, 'run')); ${quietly('new B().run()')}`,
    ],
    js,
  );
  expectClean(
    [
      'class A { x; run() { return this.x?.y ?? (this.x ? this.x.y : 0); } } new A().run();',
      'class A { x; run() { const x = this.x; if (!x) return; return x.y; } } new A().run();',
      'class A { x; copy() { return { x: this.x }; } } log(JSON.stringify(new A().copy()), new A().x);',
      'class A { x = null; run() { return `${this.x}`; } } new A().run();',
      'class A { x; reset() { this.x = undefined; } hash() { return `a${this.x}`; } } new A().hash();',
      `class A { x = []; close() { this.x = null; } } const a = new A(); a.close(); ${quietly('a.x.length')}`,
      `class A { x; open() { this.x = []; } close() { delete this.x; } } const a = new A(); a.open(); a.close(); ${quietly('a.x.length')}`,
      'const need = (x) => { if (!x) throw new Error("open first"); }; class A { x; run() { need(this.x); } } new A().run();',
      'class A { x = []; run() { return this.x.length; } } Object.assign(Object.create(A.prototype), { x: [] }).run();',
      'class A { #x = 1; static is(it) { return #x in it; } } A.is({});',
    ],
    js,
  );
});

describe('a member that is passed to a call', () => {
  const program = (body: string, writer = 'async init() { this.x = await []; }') =>
    `const first = (list) => list[0], or = (a, b) => a ?? b;
     const need = (ok) => { if (!ok) throw new Error('refused'); };
     class A { ${writer} run(o) { ${body} } } const a = new A(); ${quietly('a.run()')}`;
  expectVerdicts(
    'error read-before-ready x',
    [
      program('return first(this.x);'),
      program('const all = Array.from(this.x); return all;'),
      program('if (!o) first(this.x); else return;'),
      program('try { first(this.x); } catch { return; }'),
      program('log(first(this.x), or(this.y, 1));', 'open() { this.x = []; }'),
      program('(({ length }) => length)(this.x);', 'x = null; open() { this.x = []; }'),
      program('if (first(this.x)) return;'),
      program('const x = this.x; first(x);'),
      program('const { x } = this; return first(x);'),
      program('') + quietly('first(a.x)'),
    ],
    js,
  );
  expectVerdicts(
    'error read-before-ready y',
    [program('or(this.x, this.y.z);', 'init() { this.x = this.y = {}; }')],
    js,
  );
  expectClean(
    [
      program('return or(this.x, 1);'),
      program('or(this.x, 1); return o.name;'),
      program('const x = or(this.x, [])\n first(o)'),
      program('if (or(this.x, 1)) first(o);'),
      program('const x = this.x; if (!x) first(o); first(x);'),
      program('first(o, this.x);'),
      program('need(0, this.x);'),
      program('first(o?.list, this.x);', 'setX(x) { this.x = x; }'),
      program('first(o?.list, this.x);', 'constructor(x) { if (x) this.x = x; }'),
      program('') + quietly('or(a.x, 1); first()'),
    ],
    js,
  );
});

describe('wherever the use is', () => {
  const inside = (body: string) =>
    `class A { x; run(o) { ${body} } } new A().run({ a: { b: 1 } });`;
  const outside = (body: string) =>
    `class A { x; get all() { return this.x; } getAll() { return this.x; } } function run(a, o) { ${body} } run(new A(), { a: { b: 1 } });`;
  expectVerdicts(
    'error read-before-ready x',
    [
      inside('let x = this.x; return x.y;'),
      inside('var x = this.x; return x[0];'),
      inside('const x = this.x; x.y = 1;'),
      outside('const x = a.x; return x.y;'),
      outside('const { x } = a; x();'),
      outside('const all = a.all; return all.length;'),
      outside('const all = a.getAll(); return all.length;'),
      outside('return `${a.all}`;'),
      outside('a.x(o.a.b);'),
      outside('a.x.y = o.a.b.toFixed();'),
      'class A { x; } const a = new A(); const x = a.x; x.y;',
      'class A { x; get all() { return this.x; } } new A().all.length;',
      `class A { x; *all() { yield* this.x; } } ${quietly('[...new A().all()]')}`,
      'class A { x; async run() { const x = await this.x; return x.y; } } new A().run().catch(() => {});',
    ],
    js,
  );
  expectVerdicts(
    'error read-before-ready #x',
    [
      'class A { #x; run() { const x = this.#x; x.y(); } } new A().run();',
      'class A { #x = null; get x() { return this.#x; } } const a = new A(); a.x.y;',
    ],
    js,
  );
  expectClean(
    [
      inside('let x = this.x; x = o.none; return x.y;'),
      inside('var x = this.x; var x = o.none; return x.y;'),
      inside('const x = this.x; return o.none ? x.y : x?.y;'),
      inside('this.x = this.x + 1 || 1;'),
      inside('return (5 - this.x) * 2 | 0;'),
      inside('return isNaN(Number(this.x));'),
      outside('log(a.all);'),
      // The `a` at the use is another, and cannot be read yet.
      'function run(a) { const x = a.x; { x.y; const a = 1; } } run({});',
      'const make = () => class { #x = {}; get x() { return this.#x; } }; const run = (C) => new C().x.y; run(make()); run(make()).z;',
    ],
    js,
  );

  test('a finding behind a getter also shows where the value is used', async () => {
    const { findings } = await runTraced(
      'class A { x; get all() { return this.x; } }\nconst a = new A();\nconst text = `${a.all}`;',
      js,
    );
    expect(findings[0].at.line).toBe(1);
    expect(findings[0].related.at(-1)!.at!.line).toBe(3);
    expect(findings[0].consequence).toBe('`undefined` goes into text.');
  });
});

describe('a static member', () => {
  expectVerdicts(
    'error read-before-ready x',
    [
      'class A { static x; static async open() { A.x = await {}; } } A.open(); A.x.y;',
      'class A { static x = null; static run() { this.x(); } } A.run();',
      'class A { static open() { this.x = {}; } static run() { return this.x.y; } } class B extends A {} B.run();',
      'class A { static x; } log(A.x + "/users");',
      'class A { static x; } class B { y = A.x.y; } new B();',
    ],
    js,
  );
  expectClean(
    [
      'class A { static x; static get() { return (A.x ??= new A()); } } A.get();',
      'class A { static x = {}; static close() { A.x = null; } } A.close(); A.x.y;',
      'class A { static x; static run() { return `${this.x}`; } } class B extends A { static x = 1; } B.run();',
      'class A { x = {}; } A.x.y;',
      'class A { static #x = 1; static run() { return this.#x; } } class B extends A {} B.run();',
    ],
    js,
  );
});

describe('a constructor function that skips its base', () => {
  expectVerdicts(
    ['error constructor-bypassed x', 'warning missing-super'],
    [
      'function A() { this.x = []; } function B() { this.y = 1; } B.prototype = Object.create(A.prototype); const b = new B(); b.x.length;',
    ],
    js,
  );
});
