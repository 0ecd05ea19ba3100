import { describe, expect, test } from 'vitest';
import { instrument } from '../../tracer/index.ts';
import { runPlain, runTraced, type Setting } from '../support/sandbox.ts';

const js: Setting = { compiler: 'none' };

async function expectSame(source: string, setting: Setting = js) {
  const plain = await runPlain(source, setting);
  expect(plain.length).toBeGreaterThan(0);
  expect((await runTraced(source, setting)).output).toEqual(plain);
}

/** Hooks fire only during a construction, so the code runs in a constructor, a method and an initializer. */
const everywhere = (code: string) => `
const attempt = (run) => { try { run(); } catch (error) { log(error); } };
class Host {
  list = [1]; box = { inner: {} }; none = null; #hidden = {};
  get = () => this.box;
  first = attempt(() => { ${code} });
  constructor() { try { ${code} } catch (error) { log(error); } attempt(() => this.method()); }
  method() { ${code} }
}
const host = new Host();
attempt(() => host.method());`;

describe("the engine's error messages are unchanged", () => {
  test.each([
    'this.missing();',
    'this.box.inner.missing();',
    'this.box.missing.deeper;',
    'this.get().missing();',
    'this.get().inner.missing(this);',
    'this.#hidden.missing();',
    'const key = "missing"; this[key]();',
    'this[this.list[0] + "x"]();',
    'new this.box();',
    '(this.box || log)();',
    '(this.none ??= this.box).missing();',
    'for (const item of this.box) log(item);',
    'for (const item of this.none ?? this.box) log(item);',
    'const [item] = this.box;',
    'const { item } = this.none;',
    'let item; ({ item } = this.none);',
    'log([1, ...this.box]);',
    'log([...this.list.slice(), ...this.box]);',
    'log(...this.none);',
    'this.box`text`;',
    'this.none.x = 1;',
    'this.none.x++;',
    'this.box?.inner.missing();',
  ])('%s', (code) => expectSame(everywhere(code)));
});

describe('expressions keep their meaning', () => {
  test.each([
    'log(this.none?.a.b.c(), this.none?.[log("never")], this.missing?.());',
    'const none = null; const box = { self: this }; log(none?.#hidden.a, this?.#hidden, box?.self.#hidden.a, none?.self.#hidden);',
    'log(delete this.box.absent, delete this.none?.a, (this.list.push)(2));',
    'let count = 0; const next = () => (count++, this.box); next().x = 1; next()[count + "k"] = 2; log(count, Object.keys(this.box));',
    'const key = { toString() { log("key"); return "k"; } }; this[key] = 1; log(this[key]); this[key]++;',
    'this.f = () => {}; this.g ??= function () {}; log(this.f.name, this.g.name, (() => () => {})().name);',
    `const frame = () => new Error().stack.split('\\n')[2].replace(/\\(?[^ ]+$/, ''); this.f = function () { return frame(); }; this.g = this.none || (() => frame()); log(this.f(), this.g(), (() => () => frame())()());`,
    'const tag = (parts) => parts; const make = () => tag`a`; log(make() === make());',
    'log(early()); function early() { return typeof late; } var late = 1;',
    'const local = 1; function reads() { return local; } log(reads(), reads.name);',
    '[this.a, this.b = 2, ...this.c] = [1, undefined, 3]; log(this.a, this.b, this.c);',
    'for (this.key in { k: 1 }) log(this.key);',
    'log((() => { try { return 1; } finally { log("finally"); } })());',
    '/(b)/.test("abc"); new (class { text = "/tmp/a/b"; password = "hunter2"; })(); log(RegExp.$1);',
  ])('%s', (code) => expectSame(everywhere(code)));
});

test('no getter, trap or conversion runs that would not have', () =>
  expectSame(`
const spy = (name, target = {}) => new Proxy(target, new Proxy({}, { get: (_, trap) => (...args) => (log(name, trap), Reflect[trap](...args)) }));
const noisy = { get value() { log('getter'); return this; }, toString() { log('toString'); }, [Symbol.toPrimitive]() { log('primitive'); } };
const { proxy: revoked, revoke } = Proxy.revocable({}, {});
revoke();
function Base() { return spy('self', this); }
Object.setPrototypeOf(Base.prototype, spy('prototype'));
class Sub extends Base {
  bare;
  a = spy('value');
  b = revoked;
  c = noisy.value.value;
  constructor(options) { super(options); this.d = options.inner.x; Object.assign(this, { e: this.a.x }); throw options; }
}
try { new (spy('class', Sub))(spy('argument', { inner: spy('inner') })); } catch { log('thrown'); }`));

test('the recorder does not use built-ins that the program has replaced', () =>
  expectSame(`
const { apply, ownKeys, getOwnPropertyDescriptor } = Reflect;
let used = '';
const targets = [Array.prototype, Map.prototype, Set.prototype, WeakMap.prototype, String.prototype, Promise.prototype, Function.prototype, Object, Reflect, JSON, Math];
const patches = targets.flatMap((target) => ownKeys(target).map((key) => [target, key, getOwnPropertyDescriptor(target, key)])).filter(([, key, { value, writable }]) => writable && typeof value === 'function' && key !== 'constructor');
for (let i = 0; i < patches.length; i++) { const patch = patches[i]; patch[0][patch[1]] = function () { used += ' ' + String(patch[1]); return apply(patch[2].value, this, arguments); }; }
class A { list = [1]; constructor(options) { this.size = this.late; this.options = options; } }
class B extends A { late = 'x'; list = []; constructor() { super({ token: 'abcdef' }); } }
new B();
const seen = used;
for (let i = 0; i < patches.length; i++) patches[i][0][patches[i][1]] = patches[i][2].value;
log('used:' + seen);`));

test("an error's stack is not formatted early", () =>
  expectSame(`
Error.prepareStackTrace = (error) => (log('formatted'), error.name);
class Failure extends Error { constructor() { super('x'); log('made'); this.name = 'Failure'; } }
log(new Failure().stack);`));

test('microtasks keep their order', () =>
  expectSame(`
class A { constructor() { this.run(); Promise.resolve().then(() => log('then')); } async run() { log(1); await null; log(2); await null; log(3); } }
new A(); log('after');`));

test('a function turned into text still runs where there is no recorder', () =>
  expectSame(`
const work = (box) => { class Point { x = box.x; } try { return new Point().x + box.inner.y; } catch { return 0; } };
log(new Function('return ' + work)()({ x: 1, inner: { y: 2 } }));`));

test('a script adds no global', () =>
  expectSame('class A { x = 1; } new A(); log(Object.keys(globalThis));'));

test('without a recorder, instrumented code runs untraced', async () => {
  const source = `
class A { static s = 1; static { log(A.s); } a = [1]; #p = 2; constructor(n = A.s + 1) { this.n = n + this.#p; } }
class B extends A { b; c = new A(); constructor() { super(this0()); log(this.n, this.c.n); } }
function this0() { return 5; }
new B();`;
  expect(await runPlain(instrument(source, { filename: 'a.js' }).code, js)).toEqual(['1', '7 4']);
});

test('instrumenting twice changes nothing more', () => {
  const once = instrument('class A { x = 1; }', { filename: 'a.ts' });
  const twice = instrument(once.code, { filename: 'a.ts' });
  expect([once.instrumented, twice.instrumented, twice.code]).toEqual([true, false, once.code]);
});

test('a syntax error names its position', () => {
  expect(() => instrument('class A {\n  x = ;\n}', { filename: 'src/a.ts' })).toThrow(
    'src/a.ts:2:7: syntax error: Expression expected.',
  );
});

describe('programs that read source text', () => {
  test.each([js, { compiler: 'tsc' }, { compiler: 'esbuild' }] as Setting[])('%j', (setting) =>
    expectSame(
      `
const nameOf = (pick) => /\\.(\\w+);?\\s*}?\\s*$/.exec(pick.toString())[1];
log(nameOf((user) => user.email), nameOf(function (user) { return user.name; }));
const parametersOf = (type) => /constructor\\s*\\(([^)]*)\\)/.exec(String(type))?.[1] ?? parametersOf(Object.getPrototypeOf(type));
class Base { constructor(clock, retries = 2) { this.clock = clock; } }
class Sub extends Base { label = 'sub'; }
log(parametersOf(Sub), Function.prototype.toString.toString());
class Sum extends Object { total = 0; step = Math.abs(-2); static unit = [1].length; add() { this.total += this.step; return this; } }
log(new Function('return ' + Sum)().name, new (new Function('return ' + Sum)())().add().total);`,
      { ...setting, told: true },
    ),
  );
});

test('a default argument may be a number that JSON cannot hold', () =>
  expectSame(
    'class Box { constructor(min = 1e400, max = -1e400) { log(min, max); } } new Box(); new Box(1);',
  ));

test('every line keeps its number', () => {
  const source = `// one\nimport { a } from './a.js'\nclass A {\n  x = a\n  f() {\n    this.x\n      += a()\n    return this.x++ // eight\n  }\n}\n`;
  const lines = instrument(source, { filename: 'a.js', separateTable: true }).code.split('\n');
  expect([lines.length, lines.findIndex((line) => line.endsWith('// eight'))]).toEqual([11, 7]);
});

test('the recorder runs no getter that the program has put on a prototype for an index', () =>
  expectSame(`
let runs = 0;
Object.defineProperty(Object.prototype, 0, { get() { runs++; }, set() { runs++; }, configurable: true });
class A { size = 1; }
new A();
delete Object.prototype[0];
log(runs);`));
