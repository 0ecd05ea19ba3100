import { describe } from 'vitest';
import { check, js } from './check.ts';

describe('stale-read', () => {
  check(
    'an arrow field over a method that the base calls',
    `
class Base { constructor() { this.draw(); } draw() { log('base'); } } // finding: stale-read draw
class Sub extends Base { draw = () => log('sub'); }
new Sub();`,
    js,
  );
  check(
    'an arrow field over one that the base has registered',
    `
const handlers = [];
class Base { onTap = () => log('base'); constructor() { handlers.push(this.onTap); } } // finding: stale-read onTap
class Sub extends Base { onTap = () => log('sub'); }
new Sub();`,
  );
  check(
    'an arrow field over one that the base has called',
    `
class Base { draw = () => log('base'); constructor() { this.draw(); } } // finding: stale-read draw
class Sub extends Base { draw = () => log('sub'); }
new Sub();`,
  );
  check(
    "a prototype's default",
    `
function View() { log(this.tag); } // finding: stale-read tag
View.prototype.tag = 'div';
class List extends View { tag = 'ul'; }
new List();`,
    js,
  );
  check(
    'a list that the base has filled',
    `
class Base { items = []; constructor() { this.items.push(1); } } // finding: stale-read items
class Sub extends Base { items = []; }
new Sub();`,
  );
});

describe('read-never-set', () => {
  for (const fields of ['define', 'assign'] as const) {
    check(
      `a forgotten abstract property, ${fields}`,
      `
abstract class Job { abstract queue: string; constructor() { log(this.queue); } } // finding: read-never-set queue
class Mail extends Job {}
new Mail();`,
      { fields },
    );
  }
  check(
    'a counter that nothing starts',
    `
class Hits { count: number; constructor() { this.count++; } } // finding: read-never-set count
new Hits();`,
  );
});

describe('write-clobbered', () => {
  check(
    'a placeholder function over the one that a hook stored',
    `
class Base { constructor() { this.init(); } }
class Sub extends Base {
  stop = () => {}; // finding: write-clobbered stop
  init() { this.stop = () => log('stopped'); }
}
new Sub();`,
    js,
  );
  const passed = (body: string) => `
class Base { constructor(options) { ${body} } resize(size) { this.size = size; } }
class Sub extends Base { size = 1; } // finding: write-clobbered size
new Sub({ size: 7 });`;
  for (const body of [
    'this.size = options.size;',
    'this.size = options.size * 2;',
    'const { size } = options; this.size = size + 1;',
    '({ size: this.size } = options);',
    'if (options.size) this.size = 100;',
    'this.resize(options.size + 1);',
    'for (const key in options) this[key] = options[key];',
    'Object.keys(options).forEach((key) => { this[key] = options[key]; });',
    'this.size = 0; Object.assign(this, options);',
  ]) {
    check(body, passed(body));
    check(`${body} under assign semantics`, passed(body), { fields: 'assign' });
  }
  check(
    "a base's parameter property",
    `
class Base { constructor(public size: number) {} }
class Sub extends Base { size = 1; } // finding: write-clobbered size
new Sub(7);`,
  );
  for (const told of [true, false]) {
    check(
      `a bare field over a default, told: ${told}`,
      `
class Base { size = 1; }
class Sub extends Base { run = () => {}; size: number; } // finding: write-clobbered size
log(new Sub().size);`,
      { told },
    );
  }
  check(
    'a function that was passed in',
    `
class Base { constructor(options) { Object.assign(this, options); } }
class Sub extends Base { onDone = () => {}; } // finding: write-clobbered onDone
for (let index = 0; index < 100; index++) new Sub(index === 99 ? { onDone() {} } : {});`,
  );
  check(
    'a static',
    `
class Registry {
  static first = Registry.next();
  static count = 0; // finding: write-clobbered count
  static next() { return (this.count = (this.count ?? 0) + 1); }
}`,
  );
});

check(
  'a defined field hides the accessor of its own legacy decorator',
  `
function observed(prototype, key) { Object.defineProperty(prototype, key, { get() {}, set(value) { log(value); } }); }
class Panel { @observed open = true; } // finding: accessor-shadowed open
new Panel();`,
  { legacyDecorators: true },
);

describe('bases that are not instrumented', () => {
  check(
    'Error',
    `
class Failure extends Error { message: string; } // finding: write-clobbered message
log(new Failure('lost').message);`,
  );
  check(
    'Map',
    `
class Counted extends Map {
  keysSeen = [];
  set(key, value) { this.keysSeen.push(key); return super.set(key, value); } // finding: read-before-init keysSeen
}
try { new Counted([[1, 2]]); } catch (error) { log(error); }`,
  );
  const library = `
class Model {
  constructor(values) {
    this.kind = 'model';
    Object.assign(this, values);
    Object.defineProperty(this, 'dirty', { get: () => false, configurable: true });
    this.initialize();
  }
  initialize() {}
  get id() { return 1; }
}`;
  check(
    'stored values, accessors and hooks',
    `
class User extends Model {
  kind = 'user';
  name = 'nobody'; // finding: write-clobbered name
  dirty = true; // finding: accessor-shadowed dirty
  id; // finding: accessor-shadowed id
  slot = 0; // finding: write-clobbered slot
  initialize() { this.slot = 3; }
}
new User({ name: 'Ada' });`,
    { library },
  );
  check(
    'another object of the same class is not mistaken for the new one',
    `
class Node extends Linked {
  children = [];
  adopt() { log(this.children.length); }
}
new Node(new Node());`,
    { library: 'class Linked { constructor(parent) { parent?.adopt(); } }' },
  );
});

describe('this-before-super and missing-super', () => {
  const derived = (body: string, mark: string) => `
class Base { constructor(value) {} run() {} }
class Sub extends Base {
  constructor(flag) { ${body} } // finding: ${mark}
}
try { new Sub(); } catch (error) { log(error); }`;
  for (const body of [
    'this.a = 1; super();',
    'super(this.a);',
    'log(this); super();',
    'super.run(); super();',
    'const f = () => this.a; f(); super();',
  ]) {
    check(body, derived(body, 'this-before-super'), js);
  }
  for (const body of ['', 'if (flag) super();', 'if (!flag) return; super();']) {
    check(`constructor() { ${body} }`, derived(body, 'missing-super'), js);
  }
});

describe('class-before-init', () => {
  for (const use of [
    'class Early extends Late {}',
    'class Early extends ((Base) => Base)(Late) {}',
    'class Early { static one = new Late(); }',
    'class Early { static size = Late.size; }',
    'class Early { static all = [Late]; }',
    'class Early { static one = this.make(); static make() { return Late.create(); } }',
    'class Early { static { Late.register(); } }',
    'class Early { part = new Late(); } new Early();',
    'class Early { constructor() { this.part = new Late(); } } new Early();',
  ]) {
    check(use, `${use} // finding: class-before-init\nclass Late {}`, js);
  }
  check(
    'a var that is still undefined',
    'class Early extends Late {} // finding: class-before-init\nvar Late = class {};',
    js,
  );
});

describe('recursive-construction', () => {
  check(
    'mutual singletons',
    `
class A { static get() { return (this.only ??= new A()); } b = B.get(); }
class B { static get() { return (this.only ??= new B()); } a = A.get(); } // finding: recursive-construction
try { new A(); } catch (error) { log(error.name); }`,
    js,
  );
  check(
    'each level reads and writes its parent',
    `
class Level { constructor(parent) { this.depth = (parent?.depth ?? 0) + 1; if (parent) parent.child = 1; new Level(this); } } // finding: recursive-construction
try { new Level(); } catch (error) { log(error.name); }`,
    js,
  );
});

describe('leaked-this', () => {
  const failing = (handOut: string, mark = '') => `
const all = new Set(); const byId = {}; const hidden = new WeakMap(); let current;
class Bus { #list = []; subscribe(listener) { this.#list.push(listener); } }
class Part { constructor(owner) { this.owner = owner; } attach(owner) { this.host = owner; } }
const bus = new Bus();
function register(item) { all.add(item); }
function inspect(item) { return typeof item; }
class Plugin {
  constructor(host) {
    ${handOut} ${mark}
    throw new Error('no');
  }
}
try { new Plugin({ plugins: [] }); } catch (error) { log(error); }`;
  for (const handOut of [
    'all.add(this);',
    'byId.a = this;',
    'current = this;',
    'Plugin.last = this;',
    'register(this);',
    'bus.subscribe(this);',
    'host.plugins.push({ plugin: this });',
    'this.host = host; this.host.plugins.push(this);',
  ]) {
    check(handOut, failing(handOut, '// finding: leaked-this'), js);
  }
  for (const harmless of [
    'inspect(this);',
    'Object.assign(this, {});',
    'hidden.set(this, 1);',
    'this.part = new Part(this);',
    'this.part = new Part(); this.part.attach(this);',
    'this.list = []; this.list.push(this);',
    'const list = []; list.push(this);',
    'all.add(this); all.delete(this);',
    'current = this; current = undefined;',
  ]) {
    check(`not ${harmless}`, failing(harmless), js);
  }
});

describe('initrace-ignore', () => {
  check(
    'silences its own line or the next, for the kinds that it names',
    `
class Grid {
  a = this.late; // initrace-ignore read-before-init
  // initrace-ignore stale-read, read-before-init -- known
  b = this.late;
  /* initrace-ignore */
  c = this.late;
  // initrace-ignore stale-read
  d = this.late; // finding: read-before-init late
  late = 1;
}
new Grid();`,
  );
});
