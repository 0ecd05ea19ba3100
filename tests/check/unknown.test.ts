/** What a prediction makes of values and code that it does not know. */
import { expect, test } from 'vitest';
import { analyze } from '../../tracer/index.ts';
import type { FileSettings } from '../../tracer/predict/host.ts';
import { predict, predictorOf } from './predict.ts';

const found = (program: string, settings?: Partial<FileSettings>) =>
  predict(program, settings).findings.map(
    ({ severity, kind, field, subject }) => `${severity} ${kind} ${field ?? subject}`,
  );

const EARLY = 'error read-before-init items';
const POSSIBLE = 'warning read-before-init items';
const withBody = (body: string) => `
class Base { constructor(options) { ${body} } }
class List extends Base { items = []; add() { this.items.push(1); } }`;

test.each([
  ['after an unrelated branch', 'if (options.wide) this.width = 2; this.add();', [EARLY]],
  ['after a check that throws', 'if (!options) throw new Error(); this.add();', [EARLY]],
  ['after a loop with a break', 'for (const x of options) { if (x) break; } this.add();', [EARLY]],
  ['after the object was handed out', 'options.register(this); this.add();', [EARLY]],
  ['in one arm', 'if (options.eager) this.add();', [POSSIBLE]],
  [
    'in the shorter arm',
    'if (options.a) { this.x = 1; this.y = 2; this.z = 3; this.w = 4; this.v = 5; } else this.add();',
    [POSSIBLE],
  ],
  ['after a return', 'if (options.lazy) return; this.add();', [POSSIBLE]],
  ['in a case', 'switch (options.mode) { case 1: break; case 2: this.add(); }', [POSSIBLE]],
  ['for each unknown item', 'options.all.forEach(() => this.add());', [POSSIBLE]],
  ['on a path that contradicts itself', 'if (options.a) { if (!options.a) this.add(); }', []],
  ['in a callback that may never run', 'options.on("x", () => this.add());', []],
  ['in a timer', 'setTimeout(() => this.add());', []],
  ['after an await', '(async () => { await 0; this.add(); })();', []],
])('an early read %s', (_, body, expected) => {
  expect(found(withBody(body))).toEqual(expected);
});

test.each([
  [
    'one branch sets it',
    'class A { constructor(o) { if (o.x) this.a = {}; this.b = this.a.c; this.a = {}; } }',
  ],
  [
    'a callback may set it',
    'class A { constructor(o) { o.watch((v) => { this.a = v; }); this.a.b(); } set() { this.a = 1; } }',
  ],
  [
    'an unknown base may own it',
    'import { B } from "b"; class A extends B { constructor() { super(); this.n = this.o.n; this.o = {}; } }',
  ],
  ['a plain call has no `this`', 'function make() { return this ?? {}; } class A { a = make(); }'],
  ['a subclass is to supply it', 'class A { constructor() { this.init(); } }'],
  [
    'the program sets a variable first',
    'let app; export const start = (a) => { app = a; }; class A { name = app.name; }',
  ],
  [
    'a built-in sets it',
    'class A { constructor() { Error.captureStackTrace(this); this.line = this.stack.split("x"); } }',
  ],
  [
    'a decorator may defer the method',
    'import { later } from "b"; class A { constructor() { this.draw(); this.size = 1; } @later draw() { if (this.size) this.wide = true; } }',
  ],
])('nothing is reported if %s', (_, program) => {
  expect(found(program)).toEqual([]);
});

test('an argument shows as unknown, and a class that is not followed says why', () => {
  const { trace, coverage } = predict(
    'class A { constructor(owner) { this.owner = owner; owner.add(this); } }',
  );
  expect(trace.constructions[0].steps).toContainEqual(
    expect.objectContaining({ member: 'owner', value: 'unknown' }),
  );
  expect(coverage.unfollowed).toMatchObject([
    { name: 'A', cause: 'it goes to `add`, whose code is not known' },
  ]);
});

test('endless loops, recursion and branching end', () => {
  const forks = Array.from(
    { length: 40 },
    (_, n) => `m${n}(o) { if (o.a${n}) this.m${n + 1}(o); else this.m${n + 1}(o); }`,
  );
  const { coverage } = predict(`
    while (true) {}
    const grow = (text) => grow(text + text); grow('x');
    class Spin { constructor() { for (;;) this.n++; } }
    class Deep { constructor() { this.go(); } go() { this.go(); this.go(); } }
    class Wide { constructor(o) { this.m0(o); } ${forks.join('\n')} }`);
  expect(coverage.predicted).toBe(3);
  expect(coverage.unfollowed!.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['Deep', 'Wide']),
  );
});

test('a class in a function that is never called is checked', () => {
  expect(
    found(
      'export function make(Base) { class A { n = this.items.length; items = []; } return A; }',
    ),
  ).toEqual([EARLY]);
});

test("a package's base and decorator are followed through their JavaScript", () => {
  const program = `// file: node_modules/kit/index.js
var Base = (function () { function Base() { this.build(); } return Base; })();
exports.Base = Base;
exports.reactive = () => (target, key) => { Object.defineProperty(target, key, { get() {}, set(v) {} }); };
// file: main.ts
import { Base, reactive } from 'kit';
class A extends Base { items = []; build() { this.items.push(1); } }
class B { @reactive() count = 0; }`;
  expect(found(program, { experimentalDecorators: true })).toEqual([
    EARLY,
    'error accessor-shadowed count',
  ]);
});

const cycle = (use: string) => `// file: main.ts
import './a';
// file: a.ts
import { B } from './b';
export class A { ${use} }
// file: b.ts
import { A } from './a';
export class B extends A {}`;

test('an import that a compiler drops is no part of a cycle', () => {
  expect(found(cycle('make() { return new B(); }'))).toEqual(['error class-before-init A']);
  expect(found(cycle('other?: B;'))).toEqual([]);
  expect(found(cycle('other?: B;'), { verbatimModuleSyntax: true })).toEqual([
    'error class-before-init A',
  ]);
});

test('a new text takes effect, also where it changes the imports', () => {
  const predictor = predictorOf(cycle('other?: B;'));
  const count = () => analyze(predictor.predict({ files: ['b.ts'] })).findings.length;
  expect(count()).toBe(0);
  predictor.setText('a.ts', "import { B } from './b'; export class A { make = () => B; }");
  expect(count()).toBe(1);
  predictor.setText('a.ts', undefined);
  expect(count()).toBe(0);
});

test('a costly construction at the top level of many files is followed only at first', () => {
  const starts = Array.from(
    { length: 30 },
    (_, n) => `// file: s${n}.ts\nimport { App } from './app';\nnew App(${n});`,
  );
  const app =
    'export class App { constructor(n) { for (let i = 0; i < 90; i++) this.add(i + n); } add(i) { this.last = this[`k${i}`] ?? i * 2 + 1; } }';
  const predictor = predictorOf([`// file: app.ts\n${app}`, ...starts].join('\n'));
  const { constructions } = predictor.predict();
  expect(constructions.filter(({ site }) => site !== undefined)).toHaveLength(2);
});

test("an initializer may equal the caller's unknown value, but a bare field cannot", () => {
  const base = 'class A { constructor(public type: string) {} }';
  expect(found(`${base} class B extends A { type = 'html'; }`)).toEqual([
    'warning write-clobbered type',
  ]);
  expect(found(`${base} class B extends A { type!: string; }`)).toEqual([
    'error write-clobbered type',
  ]);
});

test('a base is not blamed for a field that it leaves to its subclasses', () => {
  const base =
    'class Struct { size: number; at: number; constructor(n: number) { this.at = n * this.size; } }';
  expect(found(base)).toEqual(['error read-never-set size']);
  expect(
    found(`${base} class Box extends Struct { constructor(n) { if (n) throw n; throw 0; } }`),
  ).toEqual([]);
});
