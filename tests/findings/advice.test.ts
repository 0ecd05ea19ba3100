/** Each program is changed as its finding's first advice says. It must then compile, be clean and print what was meant. */
import ts from 'typescript';
import { expect, test } from 'vitest';
import { runTraced, type Setting } from '../support/sandbox.ts';

interface Trial {
  source: string;
  /** How the advice starts. */
  says: string;
  /** Following it: texts, each with what replaces it. */
  change: [string, string][];
  prints: string;
  setting?: Setting;
}

const trials: Record<string, Trial> = {
  'a constant that the base reads': {
    source: `abstract class A { text: string; constructor() { this.text = this.title(); } abstract title(): string; }
      class B extends A { region = 'north'; title() { return 'in ' + this.region; } } log(new B().text);`,
    says: 'If `region` never changes, make it a getter: `get region() { return "north"; }`',
    change: [["region = 'north';", 'get region() { return "north"; }']],
    prints: 'in north',
  },
  'a list that the base fills': {
    source: `class A { constructor() { this.build(); } build() {} }
      class B extends A { items: string[] = []; build() { this.items.push('a'); } } log(new B().items);`,
    says: "Call `build()` once the object is complete, at the end of `B`'s constructor",
    change: [
      ['constructor() { this.build(); }', ''],
      ['= [];', '= []; constructor() { super(); this.build(); }'],
    ],
    prints: 'a',
  },
  'a handler that the base registers': {
    source: `const handlers: Function[] = []; abstract class A { constructor() { handlers.push((this as any).onTap); } }
      class B extends A { count = 1; onTap = () => log(this.count); } new B(); handlers[0]();`,
    says: 'Pass `(...args) => this.onTap(...args)` in place of `this.onTap`',
    change: [['(this as any).onTap', '(...args: unknown[]) => (this as any).onTap(...args)']],
    prints: '1',
  },
  'a hook that the base calls': {
    source: `class A { constructor() { (this as any).ready(); } } class B extends A { ready = () => log('ready'); } new B();`,
    says: 'Make `ready` a method',
    change: [["ready = () => log('ready');", "ready() { log('ready'); }"]],
    prints: 'ready',
  },
  'a field that needs another': {
    source: `class A { text = this.show(); width = 2; area = this.width * 3; show() { return 'area ' + this.area; } } log(new A().text);`,
    says: 'Move the declaration of `area` above `text`, together with `width`, which it needs',
    change: [
      [
        'text = this.show(); width = 2; area = this.width * 3;',
        'width = 2; area = this.width * 3; text = this.show();',
      ],
    ],
    prints: 'area 6',
  },
  'a default that the constructor replaces': {
    source: `class A { url = 'a'; users = this.url + '/users'; constructor(url: string) { this.url = url; } } log(new A('b').users);`,
    says: "Assign `users` in the constructor's body, after `url` is set",
    change: [
      ["users = this.url + '/users';", 'users: string;'],
      ['= url;', "= url; this.users = this.url + '/users';"],
    ],
    prints: 'b/users',
  },
  'methods in the wrong order': {
    source: `class A { port!: number; constructor() { this.connect(); this.configure(); } connect() { log(this.port.toFixed()); } configure() { this.port = 80; } } new A();`,
    says: 'Call `configure()`, which sets `port`, before `connect()`',
    change: [['this.connect(); this.configure();', 'this.configure(); this.connect();']],
    prints: '80',
  },
  'methods in the wrong order, inside another': {
    source: `class A { port!: number; constructor() { this.start(); } start() { this.connect(); this.setUp(); } connect() { log(this.port + 1); } setUp() { this.configure(); } configure() { this.port = 80; } } new A();`,
    says: 'Call `setUp()`, which sets `port`, before `connect()`',
    change: [['this.connect(); this.setUp();', 'this.setUp(); this.connect();']],
    prints: '81',
  },
  'an assignment below a call in a method': {
    source: `class A { port!: number; constructor() { this.start(); } start() { this.connect(); this.port = 80; } connect() { log(this.port + 1); } } new A();`,
    says: 'Move the assignment to `port` above `connect()`',
    change: [['this.connect(); this.port = 80;', 'this.port = 80; this.connect();']],
    prints: '81',
  },
  'a helper that is given the object': {
    source: `function attach(target: A) { target.port = 80; } class A { port!: number; constructor() { log(this.port + 1); attach(this); } } new A();`,
    says: 'Call `attach()`, which sets `port`, before the code that reads it',
    change: [['log(this.port + 1); attach(this);', 'attach(this); log(this.port + 1);']],
    prints: '81',
  },
  'a setter that fills a backing member': {
    source: `class A { _port!: number; constructor() { log(this._port + 1); this.port = 80; } set port(next: number) { this._port = next; } } new A();`,
    says: 'Assign `port`, which sets `_port`, before the code that reads it',
    change: [['log(this._port + 1); this.port = 80;', 'this.port = 80; log(this._port + 1);']],
    prints: '81',
  },
  'a part that registers itself': {
    source: `class Part { constructor(owner: A) { owner.parts = 1; } } class A { parts!: number; constructor() { log(this.parts + 1); new Part(this); } } new A();`,
    says: 'Construct the `Part`, which sets `parts`, before the code that reads it',
    change: [['log(this.parts + 1); new Part(this);', 'new Part(this); log(this.parts + 1);']],
    prints: '2',
  },
  'two calls of one method': {
    source: `class A { port!: number; constructor() { this.step(2); this.step(1); } step(n: number) { if (n === 1) this.port = 80; else log(this.port + 1); } } new A();`,
    says: 'Make the call of `step()` that sets `port` before the one that reads it',
    change: [['this.step(2); this.step(1);', 'this.step(1); this.step(2);']],
    prints: '81',
  },
  'an initializer whose call sets another member': {
    source: `class A { declare port: number; next = this.add(); isReady = this.load(); add() { return this.port + 1; } load() { this.port = 80; return true; } } log(new A().next);`,
    says: 'Move the declaration of `isReady` above `next`',
    change: [
      ['next = this.add(); isReady = this.load();', 'isReady = this.load(); next = this.add();'],
    ],
    prints: '81',
  },
  'a static block further down': {
    source: `class A { declare static port: number; static next = A.port + 1; static { A.port = 80; } } log(A.next);`,
    says: 'Run the static block, which sets `port`, before the code that reads it',
    change: [
      [
        'static next = A.port + 1; static { A.port = 80; }',
        'static { A.port = 80; } static next = A.port + 1;',
      ],
    ],
    prints: '81',
  },
  'a use while async work is under way': {
    source: `class A { n!: number; constructor() { this.load(); log(this.n + 1); } async load() { this.n = await 1; } } new A();`,
    says: 'Move the code that uses `n` into `A.load()`, below the assignment',
    change: [
      [' log(this.n + 1);', ''],
      ['await 1;', 'await 1; log(this.n + 1);'],
    ],
    prints: '2',
  },
  'a use before a callback has run': {
    source: `class A { n!: number; constructor() { Promise.resolve(1).then((n) => { this.n = n; }); log(this.n + 1); } } new A();`,
    says: 'Move the code that uses `n` into that callback',
    change: [
      [' log(this.n + 1);', ''],
      ['= n;', '= n; log(this.n + 1);'],
    ],
    prints: '2',
  },
  "a base's function over a subclass's method": {
    source: `class A { name = () => 'a'; } class B extends A { name() { return 'b'; } } log(new B().name());`,
    says: 'Make `name` a method in `A`',
    change: [["name = () => 'a';", "name() { return 'a'; }"]],
    prints: 'b',
  },
  'a part that reads its owner too early': {
    source: `class Part { constructor(owner: A) { log(owner.size + 1); } } class A { size: number; constructor() { new Part(this); this.size = 1; } } new A();`,
    says: 'Move the assignment to `size` above `new Part`',
    change: [['new Part(this); this.size = 1;', 'this.size = 1; new Part(this);']],
    prints: '2',
  },
  'a part that needs the member that it is made for': {
    source: `class Part { size = 1; twin: unknown; constructor(owner: A) { this.twin = owner.part.size; } } class A { part: Part; constructor() { this.part = new Part(this); } } const { twin } = new A().part; log(typeof twin === 'function' ? twin() : twin);`,
    says: 'Put off the read until `part` is set',
    change: [['= owner.part.size', '= () => owner.part.size']],
    prints: '1',
  },
  'a field over a setter': {
    source: `class A { set size(next: number) { log(next); } }
      // @ts-ignore
      class B extends A { size = 5; } new B();`,
    says: 'Remove the declaration, and assign the value in the constructor (`this.size = 5`)',
    change: [
      ['// @ts-ignore', ''],
      ['size = 5;', 'constructor() { super(); this.size = 5; }'],
    ],
    prints: '5',
  },
  'a default over passed data': {
    source: `class A { constructor(data: object) { Object.assign(this, data); } } class B extends A { tries = 3; } log(new B({ tries: 9 }).tries);`,
    says: 'Write `declare tries: …`, which gives it a type and emits no code, and apply the default in the constructor: `this.tries ??= 3`',
    change: [
      [
        'tries = 3;',
        'declare tries: number; constructor(data: object) { super(data); this.tries ??= 3; }',
      ],
    ],
    prints: '9',
  },
  'a function over a class': {
    source: `class A { items = [1]; } function B(this: any) { this.own = 1; } B.prototype = Object.create(A.prototype); log(new (B as any)().items);`,
    says: 'Make `B` a class that extends `A`',
    change: [
      [
        'function B(this: any) { this.own = 1; } B.prototype = Object.create(A.prototype);',
        'class B extends A { own = 1; }',
      ],
    ],
    prints: '1',
  },
  "a component's input": {
    source: `const Input = () => (..._: unknown[]) => {}; class A { @Input() name!: string; title = ''; constructor() { this.title = 'Hi ' + this.name; } }
      const a: any = new A(); a.name = 'Ada'; a.ngOnInit?.(); log(a.title);`,
    says: 'Move the code that uses `name` into `ngOnInit()`',
    change: [['constructor()', 'ngOnInit()']],
    prints: 'Hi Ada',
    setting: { legacyDecorators: true },
  },
  'a getter for the message of an error': {
    source: `class A extends Error { constructor(text: string) { super(text); } get message() { return 'b'; } } log(new A('a').message);`,
    says: 'Call `super()` without a message',
    change: [['super(text)', 'super()']],
    prints: 'b',
  },
  'a pinned prototype': {
    source: `class A extends Error { constructor() { super(); Object.setPrototypeOf(this, A.prototype); } } class B extends A {} log(new B() instanceof B);`,
    says: 'Pass `new.target.prototype`',
    change: [['A.prototype', 'new.target.prototype']],
    prints: 'true',
  },
  'async work in a constructor': {
    source: `class A { n!: number; constructor() { this.load(); } async load() { this.n = await 1; } } (async () => log(new A().n + 1))();`,
    says: 'Make objects with a static async factory (`await A.create()`)',
    change: [
      [
        'constructor() { this.load(); }',
        'static async create() { const a = new A(); await a.load(); return a; }',
      ],
      ['new A().n', '(await A.create()).n'],
    ],
    prints: '2',
  },
  'a prototype set on data': {
    source: `class A { n = 1; } const data = {}; log(Object.setPrototypeOf(data, A.prototype).n + 1);`,
    says: 'Make the object with `new` and copy the data into it: `Object.assign(new A(), data)`',
    change: [['Object.setPrototypeOf(data, A.prototype)', 'Object.assign(new A(), data)']],
    prints: '2',
  },
};

const changed = ({ source, change }: Trial) =>
  change.reduce((text, [from, to]) => text.replace(from, to), source);

test.each(Object.entries(trials))('%s', async (_, trial) => {
  const before = await runTraced(trial.source, trial.setting);
  expect(before.findings.map(({ fix }) => fix.slice(0, trial.says.length))).toEqual([trial.says]);
  expect(before.output).not.toEqual([trial.prints]);
  const { findings, output } = await runTraced(changed(trial), trial.setting);
  expect({ findings, output }).toEqual({ findings: [], output: [trial.prints] });
});

test('the changed programs pass the type check', () => {
  const preamble = 'export {}; declare function log(...values: unknown[]): void;\n';
  const files = new Map(
    Object.values(trials).map((trial, index) => [`/${index}.ts`, preamble + changed(trial)]),
  );
  const options = {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es2022.d.ts'],
    types: [],
    experimentalDecorators: true,
    skipLibCheck: true,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  const errors = ts.getPreEmitDiagnostics(ts.createProgram([...files.keys()], options, host));
  expect(errors.map(({ file, messageText }) => [file?.fileName, messageText])).toEqual([]);
});

test.each([
  [
    'a wrapper that a decorator makes',
    'const wrap = (Base) => class extended extends Base {}; new (wrap(class Shop { a = this.b + 1; b = 1; }))();',
  ],
  [
    'a class without a name',
    'class Shop { a = this.b + 1; b = 1; } new (class extends Shop {})();',
  ],
  [
    'a function that is exported',
    'const module = {}; const Shop = (module.exports = function () { this.a = this.b + 1; this.b = 1; }); new Shop();',
  ],
])("a finding names the user's class, not %s", async (_, source) => {
  expect((await runTraced(source, { compiler: 'none' })).findings).toMatchObject([
    { className: 'Shop' },
  ]);
});
