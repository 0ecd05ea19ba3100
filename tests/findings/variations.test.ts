/** The same mistakes in other syntax, each beside harmless programs that look like it. */
import { describe } from 'vitest';
import { js } from './check.ts';
import { expectClean, expectVerdicts } from './verdicts.ts';

/** `body` runs in a method that the base calls, before the subclass has set `members`. */
const early = (members: string, body: string) =>
  `class Base { constructor() { this.result = this.hook(); } } class Sub extends Base { ${members} hook() { ${body} } } new Sub();`;

describe('an early read that had an effect', () => {
  expectVerdicts(
    'error read-before-init x',
    [
      early('x = 2;', 'return this.x;'),
      early('x = 2;', 'const { x } = this; return x * 2;'),
      early('x = 2;', 'return [this.x, 1].join();'),
      early('x = 2;', 'return Math.max(this.x, 1);'),
      early('x = { a: 1 };', 'return `${this.x?.a}`;'),
      early('x = 2;', 'if (this.x === undefined) throw new Error("x is required");'),
      early('x = 2;', 'if (typeof this.x !== "number") this.fail(); } fail() { throw new Error();'),
      early('x = 2;', 'return this.x ?? this.fail(); } fail() { throw new Error();'),
      early('x = 2;', 'if (!("x" in this)) throw new Error();'),
      'class A { constructor() { this.init(); } init() { this.url = "a/" + this.x; this.x = "b"; } } new A();',
      'class A { constructor() { this.init(); } init() { this.x.push(1); this.x = []; } } new A();',
      'class A { constructor() { this.init(); } init() { this.copy = this.x; this.x = {}; } } new A();',
      'class A { constructor() { this.init(); } init() { this.server = Object.freeze([this.x]); this.x = {}; } } new A();',
      'class A { constructor() { this.connect(); this.configure(); } connect() { this.x.open(); } configure() { this.x = {}; } } new A();',
      'class A { constructor() { this.init(); } init() { this.connect(); this.configure(); } connect() { this.x.open(); } configure() { this.x = {}; } } new A();',
      'class A { constructor() { this.x = null; this.draw(); this.x = {}; } draw() { this.x.clear(); } } new A();',
      'class A { x; constructor() { this.draw(); this.x = 2; } draw() { log(this.x * 2); } } new A();',
      'class Repo { constructor(db) { this.db = db; } } class A { repo = new Repo(this.x); x = {}; } new A();',
      'function A() { this.label = "n" + this.x; this.x = 1; } new A();',
    ],
    js,
  );
  expectVerdicts('error read-before-init x', [
    'class Repo { constructor(private db: object) {} } class A { x?: object; repo = new Repo(this.x); constructor(x: object) { this.x = x; } } new A({});',
    'class Repo { constructor(private db: object) {} } class A { x!: object; repo!: Repo; constructor() { this.wire(); } wire() { this.repo = new Repo(this.x); this.x = {}; } } new A();',
  ]);
});

describe('a test that missed the value', () => {
  expectVerdicts(
    'warning read-before-init x',
    [
      early('x = 5;', 'return this.x ?? 0;'),
      early('x = 0;', 'return this.x ?? 5;'),
      early('x = true;', 'if (this.x) log(1);'),
      early('x = true;', 'if (!this.x) return; log(1);'),
      early('x = "dark";', 'return this.x === "dark" ? 1 : 2;'),
      early('x = 3;', 'if (this.x > 0) log(1);'),
      early('x = { a: 1 };', 'return { ...this.x };'),
      early('x = [];', 'this.x?.push(1);'),
      early('x = () => 1;', 'if (typeof this.x === "function") this.x();'),
      early('x = 1;', 'if (Object.hasOwn(this, "x")) log(1);'),
      early('x = 1;', 'return Object.keys(this);'),
      early('x = 1;', 'for (const key in this) log(key);'),
      early('x = 1;', 'return JSON.stringify(this);'),
      early('x = 1;', 'return { ...this };'),
      'class A { constructor(o) { this.load(); this.x = o.x; } load() { this.x && log(1); } } new A({ x: true });',
      'class A { constructor({ x }) { this.size = this.x ? 1 : 2; this.x = x; } } new A({ x: true });',
      'class A { constructor(x) { if (!this.x) log("loud"); this.x = x; } } new A(true);',
      'class A { constructor(x) { this.x?.info("made"); this.x = x; } } new A({ info() {} });',
      'class A { constructor(o) { this.load(); Object.assign(this, o); } load() { if (this.x) log(1); } } new A({ x: true });',
      'class A { constructor(o) { this.load(); this.configure(o); } load() { if (this.x) log(1); } configure(o) { this.x = o.x; } } new A({ x: true });',
      'class A { constructor(o) { this.init(o); } init(o) { this.size = this.x || 10; this.x = o.x; } } new A({ x: 50 });',
      'class A { constructor(o) { this.init(o); } init(o) { if (this.x) log(1); this.x = o.x; } } new A({ x: true });',
    ],
    js,
  );
});

describe('an early read without effect', () => {
  expectClean(
    [
      early('x = "";', 'return this.x || "";'),
      early('x = 0;', 'return this.x || 10;'),
      early('x = [];', 'return (this.x ?? []).length;'),
      early('x = [];', 'return this.x?.length ?? 0;'),
      early('x = new Map();', 'return this.x?.get(1);'),
      early('x = null;', 'return this.x?.name;'),
      early('x = 1;', 'const { x = 1 } = this; return x;'),
      early('x = 0;', 'return this.x > 0;'),
      early('x = "light";', 'return this.x === "dark";'),
      early('x = false;', 'return this.x ? "on" : "off";'),
      `const LIMIT = 5; ${early('x = LIMIT;', 'return this.x ?? LIMIT;')}`,
      early('constructor() { super(); this.x = true; }', 'if (this.x !== true) return;'),
      early('#x = 1;', 'if (!(#x in this)) return; log(this.#x);'),
      early(
        'x = [1]; constructor() { super(); this.hook(); }',
        'if (!this.x) return; log(this.x);',
      ),
      early('x = [1]; constructor() { super(); this.hook(); }', 'this.x?.forEach(log);'),
      early('x = 1;', 'clearInterval = () => {}; clearInterval(this.x);'),
      'class A { constructor() { this.stop(); this.start(); } stop() { if (this.job) this.job.end(); } start() { this.job = {}; } } new A();',
      'const release = (x) => x && x.end(); class A { #job; constructor() { this.restart(); } restart() { release(this.#job); this.#job = {}; } } new A();',
      'class A { constructor(el) { this.detach(); this.attach(el); } detach() { this.el?.remove(); } attach(el) { this.el = el; } } new A({});',
      'class A { constructor(el) { this.attach(el); } attach(el) { if (this.el) this.el.remove(); this.el = el; } } new A({});',
      'class A { constructor(url) { this.load(url); } load(url) { this.request?.abort(); this.request = { url }; } } new A("a");',
      'class A { constructor(v) { this.update(v); } update(v) { if (this.v === v) return; this.v = v; } } new A(1);',
      'class A { constructor(v) { this.go(v); } go(v) { this.previous = this.current; this.current = v; } } new A(1);',
      'class A { constructor(v) { this.go(v); } go(v) { const old = this.v; this.v = v; log(old, v); } } new A(1);',
      'class A { constructor() { this.start(); } start() { if (this.running) return; this.running = true; } } new A();',
      'class A { constructor() { this.start(); } start() { if (this.timer) throw new Error(); this.timer = 1; } } new A();',
      'class N { constructor(v, next) { this.next = next; } } class A { constructor() { this.head = new N(1, this.head); } } new A();',
      'class N { constructor(v, next) { this.next = next; } } class A { constructor() { this.push(1); } push(v) { const n = new N(v, this.head); this.head = n; } } new A();',
      'class A { constructor() { for (const v of [1, 2]) { const n = { v }; n.before = this.tail; this.tail = n; } } } new A();',
      'class A { constructor(o) { this.options = { ...this.options, ...o }; } } new A({ a: 1 });',
      'class A { constructor(o) { this.options = Object.assign({}, this.options, o); } } new A({ a: 1 });',
      'class A { constructor(o) { for (const key in o) if (!(key in this)) this[key] = o[key]; } } new A({ a: 1 });',
      'class A { constructor() { this.add(); } add() { this.n = (this.n ?? 0) + 1; this.m = (this.m | 0) + 1; } } new A();',
      'class A { constructor() { this.get(); } get() {\nif (!this.cache) {\nthis.fill();\n}\nreturn this.cache; }\nfill() { this.cache = {}; } } new A();',
      'class A { constructor() { this.get(); } get() {\nif (this.cache) return this.cache;\nconst made = {};\nthis.cache = made; } } new A();',
      'class A { constructor(o) { if (o.tag) this.tag = o.tag; log(this.tag); if (!o.id) throw new Error(); } } try { new A({}); } catch {}',
      'class A { constructor(o) { if (this.onCreate) this.onCreate(); if (!o.id) throw new Error(); } } try { new A({}); } catch {}',
      'class A { tag; constructor(o) { this.label = this.tag ?? "none"; if (!o.id) throw new Error(); } name(t) { this.tag = t; } } try { new A({}); } catch {}',
      'class A { handle; constructor() { this.reset(); } reset() { log(this.handle); } open() { this.handle = 1; } } new A();',
      'class A { selected; constructor() { this.state = { selected: this.selected }; } pick(x) { this.selected = x; } } new A();',
      'class A { constructor(parent) { this.parent = parent; this.depth = this.parent ? this.parent.depth + 1 : 0; log(this.parent); } } new A();',
    ],
    js,
  );
  expectClean([
    'class A { private cache!: number[]; constructor() { if (!this.cache) log("cold"); } fill() { this.cache = []; } } new A();',
    'class A { private job: object | undefined; constructor() { this.restart(); } restart() { log(this.job); this.begin(); } begin() { this.job = {}; } } new A();',
  ]);
});

describe('a member that construction never sets', () => {
  expectVerdicts(
    'error read-never-set x',
    [
      'class C { constructor(x) { this.x = x; } } class A extends C { constructor(x) { super(); this.state = this.x.start; } } new A({ start: 1 });',
      'class C { constructor(x) { this.x = x; } } class A extends C { state = { n: this.x.start }; constructor() { super(); } } new A({ start: 1 });',
      'class A { constructor() { const { start } = this.x; } } new A();',
      'class A { x; constructor() { this.url = `a/${this.x}`; } } new A().x = 1;',
      'class A { x; constructor() { this.client = { config: this.x }; } } new A().x = 1;',
      'class A { constructor() { this.url = "a/" + this.x; } setHost(x) { this.x = x; } } new A();',
      'class A { constructor() { this.x.send(); } start() { this.x = {}; } } new A();',
      'class A { x = 1; } class B extends A { y = this.get(); get() { return super.x; } } new B();',
      'class A { x = () => 1; } class B extends A { constructor() { super(); super.x(); } } new B();',
    ],
    js,
  );
  const decorated = 'const Input = () => (..._: unknown[]) => {};';
  expectVerdicts(
    'error read-never-set x',
    [`${decorated} class A { @Input() x?: string; title = 'a ' + this.x; } new A();`],
    { legacyDecorators: true },
  );
  expectVerdicts(
    'warning read-never-set x',
    [`${decorated} class A { @Input() x?: number; size = this.x ?? 5; } new A();`],
    { legacyDecorators: true },
  );
  expectClean(
    [
      'class A { run() {} } class B extends A { constructor() { super(); super.run(); super.setUp?.(); } } new B();',
      'class A { get x() { return 1; } } class B extends A { y = super.x + 1; } new B();',
    ],
    js,
  );
});

describe('a default that is used and then replaced', () => {
  expectVerdicts(
    'warning stale-read x',
    [
      'class A { x = 1; y = this.x * 2; constructor(o) { Object.assign(this, o); } } new A({ x: 2 });',
      'class A { x = 1; y = this.twice(); constructor(x) { if (x) this.x = x; } twice() { return this.x * 2; } } new A(2);',
      'class A { x = 1; constructor(x) { this.y = `${this.x}`; this.x = x; } } new A(2);',
      'class A { x = 1; y = [this.x]; constructor(o) { this.x = o.x ?? this.x; } } new A({ x: 2 });',
      'class A { x = 1; y = this.x * 2; constructor(x) { this.x = x; } } for (let i = 0; i < 500; i++) new A(i === 499 ? 2 : 1);',
      'class A { constructor() { this.x = 1; this.y = this.x * 2; } } class B extends A { constructor() { super(); this.x = 2; } } new B();',
      'class A { x = []; view = { list: this.x }; } class B extends A { x = []; } new B();',
      'class A { x = false; constructor() { if (this.x) log(1); } } class B extends A { x = true; } new B();',
    ],
    js,
  );
  expectClean(
    [
      'class A { x = 1; y = this.x * 2; constructor(x) { this.x = x; } } new A(1);',
      'class A { x = 1; y = this.x * 2; constructor(x) { this.x = x; this.y = x * 2; } } new A(2);',
      'class A { x = 1; constructor(x) { this.x = Math.max(x, this.x); } } new A(2);',
      'class A { x = 1; constructor(x) { if (x !== this.x) this.x = x; } } new A(2);',
      'class A { next = 0; a = this.id(); b = this.id(); id() { const id = this.next; this.next = id + 1; return id; } } new A();',
      'class A { ready = false; constructor() { this.draw(); } draw() { if (!this.ready) return; } } class B extends A { constructor() { super(); this.ready = true; } } new B();',
      'class A { x = 1; constructor() { this.draw(); } draw() { this.y = this.x * 2; } } class B extends A { x = 2; constructor() { super(); this.draw(); } } new B();',
    ],
    js,
  );
});

describe('a value that is wiped', () => {
  const afterHook = (stored: string, rest: string) =>
    `class A { constructor() { this.init(); } } class B extends A { init() { this.x = ${stored}; } ${rest} } new B();`;
  expectVerdicts(
    'error write-clobbered x',
    [
      afterHook('{}', 'constructor() { super(); this.x = undefined; }'),
      afterHook('[1]', 'constructor() { super(); this.x = []; }'),
      afterHook('5', 'constructor() { super(); this.x = 0; }'),
      afterHook('{}', 'x = null;'),
      'function A() { this.init(); } function B() { A.call(this); this.x = null; } B.prototype = Object.create(A.prototype); B.prototype.init = function () { this.x = {}; }; new B();',
      'class A { x() {} } class B extends A { x; } new B();',
      'class A { x; } Object.assign(A.prototype, { x: 1 }); new A();',
      'class A { constructor(o) { this.x = o.x ?? 500; } } class B extends A { x = 404; } new B({ x: 410 });',
    ],
    js,
  );
  const withFallback = (base: string) =>
    `const USUAL = 500; class A { constructor${base} } class B extends A { x = 404; } new B({ path: 'a' });`;
  expectClean(
    [
      afterHook('null', 'constructor() { super(); this.x = null; }'),
      afterHook('{}', 'x = {};'),
      afterHook('new Map()', 'x = new Map();'),
      afterHook('{ a: 1 }', 'x = { a: 1 };'),
      afterHook('{}', 'constructor() { super(); this.x = null; this.init(); }'),
      'class A { constructor() { this.x = 1; } } class B extends A { constructor() { super(); this.x = null; } } new B();',
      'class A {} A.prototype.x = 1; class B extends A { x = 2; } new B();',
      withFallback('(o) { this.x = o.x || 500; }'),
      withFallback('(o) { this.x = o.x ?? USUAL; }'),
      withFallback('(o) { this.x = o.x === undefined ? 500 : o.x; }'),
      withFallback('({ x = 500 }) { this.x = x; }'),
      withFallback('(o) { const { x = 500 } = o; this.x = x; }'),
      withFallback('(o) { const all = { x: 500, ...o }; this.x = all.x; }'),
      withFallback('(o) { Object.assign(this, { x: 500 }, o); }'),
      withFallback('(o) { if (o.x) this.x = o.x; else this.x = 500; }'),
    ],
    js,
  );
});

describe('a hidden accessor', () => {
  expectVerdicts(
    'error accessor-shadowed x',
    [
      'class A { get x() { return 1; } } class B extends A { x; } new B();',
      'class A { get x() { return 1; } set x(_) {} } class B extends A { x = 2; } new B();',
      'class A { x = 1; } class B extends A { get x() { return 2; } } new B();',
    ],
    js,
  );
  expectVerdicts(
    'error accessor-shadowed message',
    [
      'class A extends TypeError { get message() { return "b"; } } class B extends A {} new B("a");',
    ],
    js,
  );
  expectClean(
    [
      'class A { get x() { return 1; } } class B extends A { x = 2; } new B();',
      'class A { get x() { throw new Error(); } } class B extends A { x; constructor() { super(); this.x = 2; } } new B();',
      'class A extends Error { get name() { return "A"; } } new A("a");',
    ],
    js,
  );
});

describe('a replaced prototype', () => {
  const pinned = (statement: string, rest = '') =>
    `class A extends Error { constructor() { super(); ${statement}; } } class B extends A { ${rest} } new A(); new B();`;
  expectVerdicts(
    'error prototype-replaced',
    [
      pinned('Reflect.setPrototypeOf(this, A.prototype)'),
      pinned('this.__proto__ = A.prototype'),
      pinned('Object.setPrototypeOf(this, A.prototype)', 'x = 1; constructor() { super(); }'),
    ],
    js,
  );
  expectClean(
    [
      pinned('Object.setPrototypeOf(this, this.constructor.prototype)'),
      pinned(
        'Object.setPrototypeOf(this, A.prototype)',
        'constructor() { super(); Object.setPrototypeOf(this, B.prototype); }',
      ),
      pinned(
        'Object.setPrototypeOf(this, A.prototype)',
        'constructor() { super(); Object.setPrototypeOf(this, new.target.prototype); }',
      ),
    ],
    js,
  );
});

describe('an object that outlives its failed construction', () => {
  const library =
    'class Bus { all = []; on(_, f) { this.all.push(f); } off(_, f) { this.all = this.all.filter((g) => g !== f); } }';
  const failing = (statements: string) =>
    `const bus = new Bus(); class A { run() {} constructor() { ${statements}; throw new Error(); } } try { new A(); } catch {}`;
  expectVerdicts(
    'warning leaked-this',
    [
      failing('bus.on("a", () => this.run())'),
      failing('bus.on("a", this.run.bind(this))'),
      failing('this.listener = () => this.run(); bus.on("a", this.listener)'),
      failing('const listener = () => this.run(); bus.on("a", listener)'),
      failing('var self = this; bus.on("a", function () { self.run(); })'),
      failing('var self = this; function listener() { self.run(); } bus.on("a", listener)'),
    ],
    { ...js, library },
  );
  expectClean(
    [
      failing('[1].forEach(() => this.run())'),
      failing('const listener = () => this.run(); bus.on("a", listener); bus.off("a", listener)'),
      failing('this.bus = new Bus(); this.bus.on("a", () => this.run())'),
      failing('bus.on("a", () => log(1))'),
      failing('const listener = function () { this.run(); }; bus.on("a", listener)'),
      'class P { constructor(owner) { owner.parts.add(this); throw new Error(); } } class A { parts = new Set(); first = new P(this); } try { new A(); } catch {}',
    ],
    { ...js, library },
  );
});

describe('a variable that is used too early', () => {
  expectVerdicts('error variable-before-init X', [
    'const twice = () => X * 2; log(twice()); const X = 1;',
    'class A { static size = X; } let X = 1;',
    'class A { size = X * 2; } new A(); var X = 1;',
    'class A { static mode = X.On; } enum X { On }',
  ]);
  expectClean([
    'class A { size = () => X; } const a = new A(); const X = 1; a.size();',
    'var X = X || {}; log(X);',
    'const get = () => cache.size; let cache; try { get(); } catch {}',
  ]);
});

describe('a constructor function that skips a base that is not traced', () => {
  const sub = (body: string) =>
    `function Sub() { ${body} } Object.setPrototypeOf(Sub.prototype, Base.prototype); new Sub();`;
  const setting = { ...js, library: 'function Base() { this.listeners = []; }' };
  expectVerdicts('warning missing-super', [sub('this.own = 1;')], setting);
  expectClean([sub('this.listeners = [];'), sub('Base.call(this); this.own = 1;')], setting);
});

describe('a clean-up that the base runs too early', () => {
  // The first parameter property is never given, so only the second is missed.
  expectVerdicts('warning read-before-init onEnd', [
    `class A { constructor(closed: boolean) { if (closed) this.unsubscribe(); } unsubscribe() {} }
     class B extends A {
       constructor(closed: boolean, private onEnd?: () => void, private mayEnd?: () => boolean) { super(closed); }
       unsubscribe() { if (!this.mayEnd || this.mayEnd()) this.onEnd?.(); }
     }
     new B(true, () => log('end'));`,
  ]);
});

describe('what holds the unset value when construction ends', () => {
  const owner = (part: string, rest: string) =>
    `class P { ${part} } class A { constructor() { ${rest} } } new A();`;
  const copies = 'constructor(a) { this.own = a.x; }';
  expectVerdicts(
    'error read-before-init x',
    [
      owner(copies, 'this.p = new P(this); this.x = new P({});'),
      owner(
        'constructor(o) { this.own = o.key; }',
        'this.p = new P({ key: this.x }); this.x = new Date();',
      ),
      owner('', 'this.w = this.x * 2; this.area = this.w * 3; this.x = this.w = 1;'),
    ],
    js,
  );
  expectClean(
    [
      owner(copies, 'this.p = new P(this); this.x = {}; this.p.own = this.x;'),
      owner(`${copies} run(x) { this.own = x; }`, 'this.p = new P(this); this.x = new Date();'),
      'class A { constructor(x) { this.fit(); this.x = x; this.fit(); } fit() { const y = log(this.x); return y; } } new A(1);',
      'class A { constructor(x) { this.x = x; log(this.x); } } class B extends A { constructor(x) { super(null); this.x = x; } } new B([]);',
    ],
    js,
  );
});

describe('a constant over what the object was given', () => {
  expectVerdicts(
    'error write-clobbered x',
    [
      'class A { constructor(o) { Object.assign(this, o); this.x = []; } } for (let i = 0; i < 100; i++) new A(i === 99 ? { x: [1] } : {});',
      'class A { constructor(o) { this.x = o.x; } } class B extends A { constructor(o) { super(o); this.x = 0; } } new B({ x: 5 });',
    ],
    js,
  );
  expectVerdicts(
    'error write-clobbered x',
    ['class A extends HTMLElement { constructor() { super(); this.x = 0; } } new A();'],
    { ...js, library: 'class HTMLElement { x = 5; }' },
  );
  expectClean(
    [
      'class A { constructor(o) { Object.assign(this, o); log(this.x.length); this.x = null; } } new A({ x: [1] });',
      'class A { constructor(x) { this.x = x; } } class B extends A { constructor() { super("b"); } } class C extends B { x = "c"; } new C();',
    ],
    js,
  );
});

describe('code that allows for the missing value', () => {
  expectClean([
    'class A { constructor(public x: object) {} } class B extends A { override x: never = null as never; } new B({});',
    early('x = 0;', 'return this.x << 4;'),
    'class A { x() {} constructor() { this.y = this.x; this.x = this.x.bind(this); this.y = this.y.bind(this); } } new A();',
    early('x = [];', 'if (this.x) this.x.length = 0;'),
    'class A { x; constructor() { log({ x: this.x }); } } new A();',
    'function A(o) { this.x = this.x ?? o.x; } Object.defineProperty(A.prototype, "x", { get: function () { return this._x; }, set: function (x) { this._x = x; } }); new A({ x: "yes" });',
  ]);
});
