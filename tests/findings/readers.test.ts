import { describe } from 'vitest';
import { check, js } from './check.ts';

/** `statement` runs in an override that the base's constructor calls, before `late` is set. */
const inHook = (statement: string, helpers = '') => `${helpers}
class Base { constructor() { try { this.hook(); } catch (error) { log(error); } } hook() {} }
class Sub extends Base {
  late = [1];
  get self() { return this; }
  me() { return this; }
  hook() {
    ${statement}
  }
}
new Sub();`;
const EARLY = '// finding: read-before-init late';

describe('an early read is found', () => {
  for (const statement of [
    'const self = this; log(self.late);',
    "log(this['late']);",
    "const key = 'late'; log(this[key]);",
    "log(this['la' + 'te'.toString()]);",
    "for (const key of ['late']) log(this[key]);",
    "log(Reflect.get(this, 'late'));",
    'const { late } = this; log(late);',
    'const { late: [first] } = this;',
    'const { late: renamed = 2 } = this;',
    'let late; ({ late } = this);',
    "const key = 'late'; const { [key]: value } = this;",
    'const box = { owner: this }; log(box.owner.late);',
    'const box = { owner: this }; const { owner: { late } } = box;',
    'const list = [this]; list[0].late.push(2);',
    'log(this.me().late);',
    'this.me().late.push(2);',
    'this.self.late.push(2);',
    'log((null ?? this).late);',
    'log(new Map([[1, this]]).get(1).late);',
    'for (const item of this.late) log(item);',
    'outer: for (const item of this.late) continue outer;',
    'log([...this.late]);',
    'log(...this.late);',
    'const [first] = this.late;',
    'this.late();',
    'new this.late();',
    'this.late`text`;',
    'log(`${this.late}`);',
    'log(this.late?.length);',
    'log((this as any).late!);',
    'if (this.late) log(1);',
    'log(this.late ?? "fallback");',
    'this.late[0] = 2;',
    'delete this.late.length;',
    '[1].forEach(() => log(this.late));',
    '[1].forEach(function () { log(this.late); }, this);',
    '(async () => { log(this.late); await 0; log(this.late); })();',
    '(function* (self) { log(self.late); })(this).next();',
    'const show = (value = this.late) => log(value); show();',
  ]) {
    check(statement, inHook(`${statement} ${EARLY}`));
  }

  check(
    'in a destructured parameter',
    inHook('show(this);', `function show({ late }) { log(late); } ${EARLY}`),
  );
  check(
    "in an arrow's destructured parameter",
    inHook('show(this);', `const show = ({ late }) => log(late); ${EARLY}`),
  );
  check(
    'through a variable',
    inHook(
      'current = this; show();',
      `let current; const show = () => log(current.late); ${EARLY}`,
    ),
  );

  check(
    'in a compound assignment',
    `
class Base { constructor() { this.count(); } count() {} }
class Sub extends Base {
  total: number;
  constructor() { super(); this.total = 0; }
  count() { this.total += 1; } // finding: read-before-init total
}
new Sub();`,
    { fields: 'assign' },
  );

  check(
    'at the start of an async method, and not after it',
    `
class Base { constructor() { this.load(); } async load() {} }
class Sub extends Base {
  url = 'a';
  later = 'b';
  async load() {
    log(this.url); // finding: read-before-init url
    await 0;
    log(this.later);
  }
}
new Sub();`,
  );

  check(
    'through a private field of another object',
    `
class Child {
  #owner;
  constructor(owner) { this.#owner = owner; log(this.#owner.title); } // finding: read-before-init title
}
class Parent { child = new Child(this); title = 'a'; }
new Parent();`,
  );
});

describe('members of every kind', () => {
  const member = (declaration: string, use: string, field: string) => `
class Base { constructor() { this.hook(); } hook() {} }
class Sub extends Base {
  ${declaration}
  hook() { ${use} } // finding: read-before-init ${field}
}
try { new Sub(); } catch (error) { log(error.name); }`;
  for (const fields of ['define', 'assign'] as const) {
    check(`private method, ${fields}`, member('#run() {}', 'this.#run();', '#run'), { fields });
    check(
      `private getter, ${fields}`,
      member('get #size() { return 1; }', 'log(this.#size);', '#size'),
      { fields },
    );
    check(`write to a private field, ${fields}`, member('#size = 1;', 'this.#size = 2;', '#size'), {
      fields,
    });
    check(`auto-accessor, ${fields}`, member('accessor size = 1;', 'log(this.size);', 'size'), {
      fields,
    });
    check(`arrow field, ${fields}`, member('run = () => {};', 'this.run();', 'run'), { fields });
    check(
      `symbol, ${fields}`,
      member(
        '[Symbol.toStringTag] = "x";',
        'const key = Symbol.toStringTag; log(this[key]);',
        '[Symbol.toStringTag]',
      ),
      { fields },
    );
    check(
      `parameter property, ${fields}`,
      member('constructor(private size = 1) { super(); }', 'log(this.size);', 'size'),
      { fields },
    );
  }

  check(
    'a field behind a legacy decorator',
    `
function observed(prototype, key) {
  Object.defineProperty(prototype, key, { get() { return this['_' + key]; }, set(value) { this['_' + key] = value; } });
}
class Base { constructor() { this.hook(); } hook() {} }
class Sub extends Base {
  @observed size = 1;
  hook() { log(this.size); } // finding: read-before-init size
}
new Sub();`,
    { legacyDecorators: true, fields: 'assign' },
  );

  check(
    'a field with standard decorators',
    `
const doubled = () => (value) => value * 2;
const kept = (target) => target;
@kept class Grid {
  cells = this.count(); 
  @doubled columns = 2;
  count() { return this.columns; } // finding: read-before-init columns
}
log(new Grid().columns);`,
  );

  check(
    'a private static',
    `
class Table {
  static size = Table.#rows * 2; // finding: read-before-init #rows
  static #rows = 2;
}`,
    js,
  );

  check(
    'a field of a base that a subclass of a built-in error reads',
    `
class Failure extends Error { text = this.describe(); code = 5; describe() { return 'code ' + this.code; } } // finding: read-before-init code
new Failure();`,
  );

  check(
    'a static read by a static block',
    `
class Table {
  static { log(Table.rows); } // finding: read-before-init rows
  static rows = 2;
}`,
  );

  check(
    'a static read by the constructor that an earlier static runs',
    `
class Ticket {
  static first = new Ticket();
  static prefix = 'T';
  id = Ticket.prefix + 1; // finding: read-before-init prefix
}`,
  );
});

describe('constructors of every kind', () => {
  const sub = (constructor: string) => `
class Base { constructor() { this.hook(); } hook() {} }
class Sub extends Base {
  late = 1;
  ${constructor}
  hook() { log(this.late); } ${EARLY}
}`;
  check(
    'super() in a branch',
    `${sub('constructor(a) { if (a) super(1); else super(2); log(this.late); }')} new Sub(0);`,
    js,
  );
  check(
    'super() in a closure',
    `${sub('constructor() { const go = () => super(); go(); log(this.late); }')} new Sub();`,
    js,
  );
  check(
    'super() in try',
    `${sub('constructor() { try { super(); } finally { log(this.late); } }')} new Sub();`,
    js,
  );
  check(
    'Reflect.construct',
    `${sub('')} Reflect.construct(Sub, []); Reflect.construct(Sub, [], class extends Sub {});`,
    js,
  );
  check('a class behind a Proxy', `${sub('')} new (new Proxy(Sub, {}))();`, js);

  check(
    'a base that returns a Proxy',
    `
class Base { constructor() { return new Proxy(this, { get: (target, key) => (log('get', key), target[key]) }); } }
class Sub extends Base {
  early = this.late; ${EARLY}
  late = 1;
}
new Sub();`,
    js,
  );

  check(
    'a base that returns another object',
    `
class Base { constructor() { return { made: true }; } }
class Sub extends Base {
  early = this.late; ${EARLY}
  late = 1;
}
new Sub();`,
    js,
  );

  check(
    'constructor functions',
    `
function Base() { this.hook(); }
function Sub() { Base.call(this); this.late = 1; }
Sub.prototype = Object.create(Base.prototype);
Sub.prototype.hook = function () { log(this.late); }; ${EARLY}
new Sub();`,
    js,
  );

  check(
    'classes compiled down by tsc',
    `
var __extends = function (d, b) { function __() { this.constructor = d; } __.prototype = b.prototype; d.prototype = new __(); };
var Base = (function () { function Base() { this.hook(); } return Base; })();
var Sub = (function (_super) {
  __extends(Sub, _super);
  function Sub() { var _this = _super !== null && _super.apply(this, arguments) || this; _this.late = 1; return _this; }
  Sub.prototype.hook = function () { log(this.late); }; ${EARLY}
  return Sub;
})(Base);
new Sub();`,
    js,
  );

  check(
    'classes compiled down by Babel',
    `
function _callSuper(t, o, e) { return Reflect.construct(Object.getPrototypeOf(o), e || [], Object.getPrototypeOf(t).constructor); }
function _defineProperty(e, r, t) { return r in e ? Object.defineProperty(e, r, { value: t }) : e[r] = t, e; }
function Base(data) { Object.assign(this, data); this.hook(); }
function Sub(data) {
  var _this = _callSuper(this, Sub, [data]);
  _defineProperty(_this, "late", 1);
  _defineProperty(_this, "name", void 0); // finding: write-clobbered name
  return _this;
}
Object.setPrototypeOf(Sub, Base); Object.setPrototypeOf(Sub.prototype, Base.prototype);
Sub.prototype.hook = function () { log(this.late); }; ${EARLY}
log(new Sub({ name: 'a' }).name);`,
    js,
  );
});
