import { describe } from 'vitest';
import { check, js } from './check.ts';

describe('ordinary code has no finding', () => {
  const programs: Record<string, string> = {
    'filling on the spot': `class A { constructor() { this.a ??= 1; this.b ||= 2; this.c = this.c || 3; if (this.d === undefined) this.d = 4; (this.e ?? (this.e = [])).push(1); } } new A();`,
    'filling by a definition': `function init(target) { if (!target.state) Object.defineProperty(target, 'state', { value: {} }); } class A { constructor() { init(this); } } new A();`,
    'a helper that assigns whatever differs': `function put(target, key, value) { const old = target[key]; if (!Object.is(old, value)) target[key] = value; } class A { constructor(options) { for (const key in options) put(this, key, options[key]); } } new A({ size: 1 });`,
    'input that a constructor refuses': `class A { port; constructor(options) { if (options.port) this.port = options.port; if (!this.port) throw new Error(); } setPort(port) { this.port = port; } } try { new A({}); } catch {}`,
    'input that lacks a member after it is copied': `class A { constructor(options) { for (const key in options) this[key] = options[key]; if (!this.host) throw new Error(); } setHost(host) { this.host = host; } } try { new A({ port: 1 }); } catch {}`,
    'a fallback for what the input may lack': `class A { name: string; constructor(options) { Object.assign(this, options); this.label = this.name ?? 'a'; } } new A({});`,
    'a view that is drawn again once its data has loaded': `class A { constructor() { this.load(); this.draw(); } draw() { this.view = { data: this.data }; } async load() { this.data = await []; this.draw(); } } new A();`,
    'a throttle': `class A { tap() { if (Date.now() - this.last < 300) return; this.last = Date.now(); } } new A().tap();`,
    'defaults merged through a variable': `class A { options = { a: 1 }; constructor(given) { const defaults = this.options; this.options = Object.assign({}, defaults, given); } } new A({ a: 2 });`,
    "a base's field that binds the subclass's method": `class A { draw = this.draw.bind(this); } class B extends A { draw() {} } new B();`,
    "a subclass's function over the base's": `class A { draw = () => 1; } class B extends A { draw = () => 2; } new B().draw();`,
    'a reset that repeats a function': `class A { constructor() { this.reset(); } } class B extends A { onDone = () => {}; reset() { this.onDone = () => {}; } } new B();`,
    'filling through a helper whose argument is a call': `function define(target, values) { for (const key in values) Object.defineProperty(target, key, { value: values[key] }); } const make = (source) => source.size; class A { constructor() { if (!this.size) define(this, { size: make({ size: 1 }) }); } } new A();`,
    'a result that is made from the previous one': `class A { result!: object; constructor(input) { this.update(input); } update(input) { const next = this.create(input); log(); this.result = { next }; } create(input) { const previous = this.result; return previous?.input === input ? previous : { input }; } } new A(1);`,
    'a new value that a method makes from the default': `class A { flags = 1; constructor(more) { this.flags = more + this.current(); } current() { return this.flags + 0; } } new A(2);`,
    'a part that copies the member that it is made for': `class Node { constructor(window) { this.owner = window.document; } } class Window { constructor() { this.document = new Node(this); } } new Window();`,
    'a reset of what outside code attaches later': `class A { target!: { reset(): void }; constructor() { this.reset(); } reset() { this.target?.reset(); } } new A();`,
    'a lazy getter': `class A { private cache: number[]; size = this.list.length; get list() { let found = this.cache; if (!found) found = this.cache = []; return found; } } new A();`,
    'a setter that keeps the old value': `class A { constructor() { this.size = 1; this.size = 2; } set size(next) { const old = this.stored; this.stored = next; log(old); } } new A();`,
    'a setter that asks its getter for the old value': `class A { constructor() { this.size = 1; } get size() { return this.stored; } set size(next) { const old = this.size; this.stored = next; log(old); } } new A();`,
    'probing through a variable': `function admin(target) { const found = target.admin; if (found) return found; install(target); } function install(target) { target.admin = {}; } function check(target) { const found = target.admin; log(found?.name); } class A { constructor() { check(this); admin(this); } } new A();`,
    'probing through a predicate': `const isAdmin = (value) => !!value; function mark(target) { target.admin = {}; } class A { constructor() { if (!isAdmin(this.admin)) log('new'); mark(this); } } new A();`,
    'a helper that looks for a member and defines it': `const has = (target, key) => Object.prototype.hasOwnProperty.call(target, key); function attach(target, key) { if (has(target, key)) return; Object.defineProperty(target, key, { value: 1 }); } class A { constructor() { attach(this, 'size'); } } new A();`,
    'a helper that looks for a member and assigns it': `const has = (target, key) => key in target; function attach(target, key) { if (has(target, key)) return; target[key] = 1; } class A { constructor() { attach(this, 'size'); } } new A();`,
    'a helper that adds a member and then throws': `const has = (target, key) => key in target; function attach(target, key) { if (!has(target, key)) Object.defineProperty(target, key, { value: 1 }); throw new Error(); } class A { constructor() { attach(this, 'size'); } } try { new A(); } catch {}`,
    'a test of a field without a type': `const listen = (target) => (target.listeners ||= []); class A { listeners; constructor() { if (this.listeners !== undefined) log('notify'); } } listen(new A());`,
    'testing through a getter': `class A { constructor() { if (!this.size) this.stored = 1; } get size() { return this.stored; } } new A();`,
    'stopping what may not have started': `class A { constructor() { this.start(); } start() { this.stop(); this.timer = 1; } stop() { if (this.timer) log('stop'); } } new A();`,
    'a ready flag': `class A { constructor() { this.update(); } update() {} } class B extends A { constructor() { super(); this.ready = true; } update() { if (!this.ready) return; } } new B();`,
    'a flag that starts false': `class A { constructor() { this.update(); } update() {} } class B extends A { closed = false; update() { if (this.closed) return; } } new B();`,
    'binding a method': `class A { constructor() { this.run = this.run.bind(this); } run() {} } class B extends A { stop = this.stop.bind(this); stop2() {} } B.prototype.stop = () => {}; new B();`,
    'wrapping a method': `class A { constructor() { this.save(); } save() {} } class B extends A { save = ((f) => f)(this.save); } new B();`,
    "extending the base's list": `class A { tags = ['a']; } class B extends A { tags = [...this.tags, 'b']; } new B();`,
    'the same value again': `class A { size = 1; double = this.size * 2; } class B extends A { size = 1; } new B();`,
    'a default that no argument replaced': `class A { constructor(name, size = 1) { this.size = size; } } class B extends A { size = 5; } new B('b');`,
    'a default set through a method': `class A { constructor(name) { this.resize(10); } resize(size) { this.size = size; } } class B extends A { size = 5; } new B('b');`,
    'defaults copied in': `const DEFAULTS = { size: 1 }; class A { constructor(options) { Object.assign(this, DEFAULTS, options); } } class B extends A { size = 5; } new B({ name: 'b' });`,
    'an error with a name': `class Failure extends Error { name = 'Failure'; code = 1; } log(new Failure('x').stack.split('\\n')[0]);`,
    'a wiped value that is set again': `class Failure extends Error { message: string; constructor(text) { super(text); this.message = text; } } new Failure('x');`,
    'a parameter property over the same value': `class Failure extends Error { constructor(public message: string) { super(message); } } new Failure('x');`,
    'a static over a static getter': `class A { static get kind() { return 'a'; } static set kind(_) {} } class B extends A { static kind = 'b';  }`,
    'a static singleton': `class A { static only = new A(); constructor() { if (A.only) throw new Error(); } }`,
    'a closure passed to super and called later': `class A { constructor(f) { this.f = f; } } class B extends A { x = 1; y = this.f(); constructor() { super(() => this.x); } } new B();`,
    'deep nesting that ends': `class A { constructor(n) { this.next = n ? new A(n - 1) : null; } } new A(500);`,
    'deep nesting that throws': `class A { constructor(n) { if (!n) throw new RangeError('too deep'); new A(n - 1); } } try { new A(500); } catch {}`,
    'a class used after its definition': `class A { make() { return new B(); } part = () => new B(); } class B {} new A().make();`,
    'a constructor that fails and is tried again': `class A { x = fail(); } let tries = 0; function fail() { if (tries++ < 2) throw new Error(); } for (let i = 0; i < 3; i++) try { new A(); } catch {}`,
  };
  for (const [name, source] of Object.entries(programs)) {
    check(name, source);
    check(`${name}, assigned`, source, { fields: 'assign', target: 'es2020' });
  }

  const oldStyle: Record<string, string> = {
    'an empty base': `function A() {} function B() { this.b = 1; } B.prototype = Object.create(A.prototype); new B();`,
    'a base that ran on the prototype': `function A() { this.a = 1; } function B() { this.b = 1; } B.prototype = new A(); new B();`,
    'helpers that link prototypes': `function A() { this.a = 1; } function B() { A.call(this); } function C() { B.call(this); } function Empty() {} Empty.prototype = A.prototype; B.prototype = new Empty(); function link() { this.constructor = C; } link.prototype = B.prototype; C.prototype = new link(); new C();`,
    'an error type': `function Failure(text) { this.message = text; } Failure.prototype = Object.create(Error.prototype); new Failure('x');`,
    'a base run through a helper': `function A() { this.a = 1; } function run(f, self) { f.call(self); } function B() { run(A, this); } B.prototype = Object.create(A.prototype); new B();`,
    'a call without new': `function A() { if (!(this instanceof A)) return new A(); this.a = 1; } A();`,
    'a derived class that returns its own object': `class A {} class B extends A { constructor() { return {}; } } new B();`,
    'a singleton base under bare fields': `let only; class A { constructor() { return (only ??= this); } } class B extends A { a; } new B(); log(typeof new B());`,
  };
  for (const [name, source] of Object.entries(oldStyle)) check(name, source, js);
});
