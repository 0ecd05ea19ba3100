/** Programs with the edit that each should get: `-` marks a line that goes, and `+` one that comes. */

const ROW = `class Row {
  constructor(data: object) {
    Object.assign(this, data);
  }
}`;
const JS_ROW = ROW.replace(': object', '');
const VIEW = `abstract class View {
  text = this.render();
  abstract render(): string;
}`;
const SLIDER = `class Slider {
  set value(next: number) {
    log('set', next);
  }
}`;

export interface Program {
  diff: string;
  /** What it prints once it is fixed. */
  prints: string[];
  js?: true;
  legacyDecorators?: true;
}

export const repaired: Record<string, Program> = {
  'declare, with modifiers and comments': {
    diff: `${ROW}
class Named extends Row {
  declare name: string;
}
class User extends Named {
  /** The name. */
-  public override name!: string; // from the row
+  declare public name: string; // from the row
-  protected readonly 'e-mail'?: string;
+  declare protected readonly 'e-mail'?: string;
}
log(JSON.stringify(new User({ name: 'Ada', 'e-mail': 'a@b' })));`,
    prints: ['{"name":"Ada","e-mail":"a@b"}'],
  },
  'declare, after a legacy decorator': {
    legacyDecorators: true,
    diff: `const Inject = (value: string) => (prototype: any, key: string) => void (prototype[key] = value);
class Orders {
-  @Inject('db') private db!: string;
+  @Inject('db') declare private db: string;
  @Inject('log')
-  logger!: string;
+  declare logger: string;
  list = () => this.db + this.logger;
}
log(new Orders().list());`,
    prints: ['dblog'],
  },
  'bare fields in JavaScript go, and their comments stay': {
    js: true,
    diff: `${JS_ROW}
class User extends Row {
-  id;
-
  // Who it is.
-  name;
-  age; // in years
+  // in years
}
log(JSON.stringify(new User({ id: 1, name: 'Ada', age: 36 })));`,
    prints: ['{"id":1,"name":"Ada","age":36}'],
  },
  'a bare field over an accessor goes, as TypeScript forbids declare there': {
    diff: `${SLIDER}
class Volume extends Slider {
-  value!: number;
  muted = false;
}
new Volume().value = 2;`,
    prints: ['set 2'],
  },
  'defaults share one new constructor, and what needs them follows': {
    diff: `${ROW}
class Retry extends Row {
-  attempts = 3; // at most
+  declare attempts: number; // at most
-  readonly codes: number[] = [
-    500, // server
-    503,
-  ];
+  declare readonly codes: number[];
-  budget = this.attempts * 100;
+  budget: number;
  label = 'retry';
+
+  constructor(data: object) {
+    super(data);
+    this.attempts ??= 3;
+    this.codes ??= [
+      500, // server
+      503,
+    ];
+    this.budget = this.attempts * 100;
+  }
+
  override toString() {
    return [this.attempts, this.codes, this.budget].join(' ');
  }
}
log(new Retry({ attempts: 9, codes: [1] }), new Retry({}));`,
    prints: ['9 1 900 3 500,503 300'],
  },
  'a default in JavaScript takes its comments along': {
    js: true,
    diff: `${JS_ROW}
class Retry extends Row {
  label = 'retry'
-  // How often.
-  attempts = 3 // at most
+
+  constructor(...args) {
+    super(...args)
+    // How often.
+    this.attempts ??= 3 // at most
+  }
}
log(new Retry({ attempts: 9 }).attempts, new Retry({}).attempts)`,
    prints: ['9 3'],
  },
  'a default goes straight after super()': {
    js: true,
    diff: `${JS_ROW}
class Retry extends Row {
-  attempts = 3;
-
  constructor(data) {
    super(data); // fills it
+    this.attempts ??= 3;
    log(this.attempts);
  }
}
new Retry({ attempts: 0 });
new Retry({});`,
    prints: ['0', '3'],
  },
  'a new constructor over a generic base': {
    diff: `class Model<T> {
  constructor(data: Partial<T>) {
    Object.assign(this, data);
  }
}
class Post extends Model<Post> {
-  seen = new Map<string, Date>();
+  declare seen: Map<string, Date>;
+
+  constructor(...args: ConstructorParameters<typeof Model<Post>>) {
+    super(...args);
+    this.seen ??= new Map<string, Date>();
+  }
}
log(new Post({ seen: new Map([['a', new Date()]]) }).seen.size);`,
    prints: ['1'],
  },
  'a new constructor does not hide a name that the default uses': {
    diff: `${ROW}
const data = { size: 1 };
class Page extends Row {
-  size = data.size;
+  declare size: number;
+
+  constructor(...args: ConstructorParameters<typeof Row>) {
+    super(...args);
+    this.size ??= data.size;
+  }
}
log(new Page({ size: 2 }).size, new Page({}).size);`,
    prints: ['2 1'],
  },
  'a class on one line stays on one line': {
    diff: `${ROW}
-class Retry extends Row { attempts = 3 }
+class Retry extends Row { declare attempts: number; constructor(data: object) { super(data); this.attempts ??= 3; } }
log(new Retry({ attempts: 9 }).attempts);`,
    prints: ['9'],
  },
  'a field over a setter becomes an assignment': {
    diff: `${SLIDER}
class Volume extends Slider {
-  override value = 5; // half
+  constructor() {
+    super();
+    this.value = 5; // half
+  }
}
new Volume();`,
    prints: ['set 5'],
  },
  'a field moves up with its comments and what it needs': {
    diff: `class Grid {
  name = 'grid';
+  private readonly unit = 2;
+  /** Across. */
+  columns = this.double(); // even
  // All of them.
  cells = this.columns * 2;
-  private readonly unit = 2;
  title = 'x';
-  /** Across. */
-  columns = this.double(); // even
  double() {
    return this.unit * 2;
  }
}
log(new Grid().cells);`,
    prints: ['8'],
  },
  'a function moves up with the field that it reads when called': {
    diff: `class Counter {
+  next = () => this.step + 1;
+
+  #other = 0;
+
+  step = 10 + this.#other;
+
  first: number = (this as any).next();
-
-  next = () => this.step + 1;
-
-  #other = 0;
-
-  step = 10 + this.#other;
}
log(new Counter().first);`,
    prints: ['11'],
  },
  'a static moves above a static block, on one line': {
    js: true,
    diff: `-class Limits { static { log(this.max + 1) } static max = 3 }
+class Limits { static max = 3; static { log(this.max + 1) } }`,
    prints: ['4'],
  },
  'an assignment moves above the call that reads it': {
    js: true,
    diff: `class Loader {
  constructor(options) {
+    const { level } = options;
+    this.verbose = level > 1;
    this.load();
-    const { level } = options;
-    this.verbose = level > 1;
  }
  load() {
    log('verbose: ' + this.verbose);
  }
}
new Loader({ level: 2 });`,
    prints: ['verbose: true'],
  },
  'a class moves up with its base and its constants': {
    diff: `// Copyright the authors.
+const DARK = 'dark';
+
+class Base {}
+
+/** Colours. */
+class Theme extends Base {
+  name = DARK;
+}
+
class Editor {
  static theme = new Theme();
}

-const DARK = 'dark';
-
-class Base {}
-
const unrelated = 1;

-/** Colours. */
-class Theme extends Base {
-  name = DARK;
-}
-
log(Editor.theme.name, unrelated);`,
    prints: ['dark 1'],
  },
  'an initializer moves into the constructor, and a template keeps its text': {
    diff: `class Client {
-  readonly banner = \`host:
-  \${this.name()}\`;
-  #size = this.banner.length;
+  readonly banner: string;
+  #size: number;
  port = 80;
  constructor(
    private host: string, // where
-  ) {}
+  ) {
+    this.banner = \`host:
+  \${this.name()}\`;
+    this.#size = this.banner.length;
+  }
  name() {
    return this.host;
  }
  size = () => this.#size;
}
log(new Client('a').size());`,
    prints: ['9'],
  },
  'an initializer goes after the last assignment that it needs, and before its first use': {
    js: true,
    diff: `class Api {
  base = 'http://localhost';
-  users = this.base + '/users';
+  users;
  constructor(base, secure) {
    this.base = base;
    if (secure) this.base = base.replace('http', 'https');
+    this.users = this.base + '/users';
    log(this.users);
  }
}
new Api('http://a', true);`,
    prints: ['https://a/users'],
  },
  'a constant becomes a getter in each class that declares it': {
    diff: `enum Tag { Div = 'div', List = 'ul' }
class Box {
-  protected readonly tag: Tag = Tag.Div; // default
+  protected get tag(): Tag {
+    return Tag.Div;
+  } // default
  html = \`<\${this.tag}>\`;
}
class List extends Box {
-  protected override readonly tag: Tag = Tag.List;
+  protected override get tag(): Tag {
+    return Tag.List;
+  }
}
-class Unused extends Box { override tag = Tag.List }
+class Unused extends Box { override get tag(): Tag { return Tag.List } }
log(new List().html, new Box().html);`,
    prints: ['<ul> <div>'],
  },
  'subclasses that share one early read all get a getter': {
    js: true,
    diff: `class Shape {
  constructor() {
    log('a ' + this.kind);
  }
}
class Circle extends Shape {
-  kind = 'circle'
+  get kind() {
+    return 'circle'
+  }
}
class Square extends Shape {
-  kind = 'square'
+  get kind() {
+    return 'square'
+  }
}
const other = { kind: 1 };
other.kind = 2;
new Circle(), new Square();`,
    prints: ['a circle', 'a square'],
  },
  'a member of a frozen table is a constant': {
    diff: `const Size = { small: 1, large: 2 } as const;
${VIEW}
class Table extends View {
-  size: number = Size.large;
+  get size(): number {
+    return Size.large;
+  }
  render() {
    return 'size ' + this.size;
  }
}
log(new Table().text);`,
    prints: ['size 2'],
  },
  'an array that is only looked at becomes a getter': {
    diff: `${VIEW}
class Table extends View {
-  columns = ['id', 'name'];
+  get columns(): string[] {
+    return ['id', 'name'];
+  }
  render() {
    return this.columns.join();
  }
}
log(new Table().text);`,
    prints: ['id,name'],
  },
  'a base keeps the prototype of the class that is made': {
    diff: `class Fault extends Error {
  constructor() {
    super();
-    Object.setPrototypeOf(this, Fault.prototype);
+    Object.setPrototypeOf(this, new.target.prototype);
  }
}
class Throttled extends Fault {
  wait() {}
}
log(new Throttled() instanceof Throttled);`,
    prints: ['true'],
  },
};

const label = (field: string, rest = ''): string => `${VIEW}
class Label extends View {
  ${field}
  render() { return 'is ' + this.value; }
}
const label = new Label();
${rest}`;

/** Programs whose obvious edit would be wrong, with the reason that is given. */
export const refused: Record<string, [source: string, reason: RegExp, js?: true]> = {
  'a constant that is assigned later': [
    label("value = 'a';", "label.value = 'b';"),
    /main.ts:10 assigns/,
  ],
  'a constant that a pattern assigns': [label('value = 1;', '[label.value] = [2];'), /assigns/],
  'a constant that an untyped function counts up': [
    label('value = 1;', 'function bump(it: any) { it.value++; }'),
    /assigns/,
  ],
  'an object that is filled in': [
    label('value = 1;', 'Object.assign(label, {});'),
    /own properties/,
  ],
  'an object that is serialized': [label('value = 1;', 'JSON.stringify(label);'), /own properties/],
  'an object that is spread': [
    label('value = 1; copy() { return { ...this }; }'),
    /own properties/,
  ],
  'an object that a function lists': [
    label('value = 1;', 'const keys = (it: object) => Object.keys(it); keys(label);'),
    /own properties/,
  ],
  'a value that differs each time': [label('value = Math.random();'), /not a constant/],
  'a variable that may change': [`let next = 1;\n${label('value = next;')}`, /not a constant/],
  'a list that grows': [label("value = ['a'];", "label.value.push('b');"), /keep or change/],
  'fields that need each other': [
    'class A { a: number = this.getB() + 1; b = this.getA() + 1; getA() { return this.a; } getB() { return this.b; } } new A();',
    /needs the other/,
  ],
  'fields that take from one counter': [
    `let next = 0;
const take = () => ++next;
class A { a = take() + this.getB(); b = take(); getB(): number { return this.b; } } new A();`,
    /needs the other/,
  ],
  'fields that take from one object': [
    `class Ids { last = 0; take() { return ++this.last; } }
const ids = new Ids();
class A { a = ids.take() + this.b; b = ids.take(); } new A();`,
    /needs the other/,
    true,
  ],
  'fields that take from one closure': [
    `const counter = (n) => () => ++n;
const take = counter(0);
class A { a = take() + this.b; b = take(); } new A();`,
    /needs the other/,
    true,
  ],
  'fields that could run together': [
    "class A {\n  a = this.b + 1;\n  ['c'] = 1\n  b = 2\n}\nnew A()",
    /no semicolons/,
    true,
  ],
  'an assignment below a check': [
    `class A { constructor(options) { log('' + this.size); if (!options) throw new Error(); this.size = options.size; } }
new A({ size: 1 });`,
    /above a check/,
    true,
  ],
  ...Object.fromEntries(
    Object.entries({
      'a helper that fills in the options': 'fill(options);',
      '`Object.assign` into the options': 'Object.assign(options, { size: 3 });',
      'a method that reaches the options by another name': 'this.o = options; this.prepare();',
      'unseen code that gets the options': 'log(options);',
      'a callback': 'options.ready?.();',
    }).map(([name, call]) => [
      `an assignment below ${name}`,
      [
        `const fill = (given) => { given.size ??= 3; };
class A {
  constructor(options) {
    this.text = 'is ' + this.size;
    ${call}
    this.size = options.size;
  }
  prepare() { fill(this.o); }
}
new A({ size: 1 });`,
        /past line 5/,
        true,
      ],
    ]),
  ),
  'an assignment below a reader that changes its value': [
    `class A {
  constructor(options) { this.show(options); this.size = options.size; }
  show(given) { this.text = 'is ' + this.size; given.size++; }
}
new A({ size: 1 });`,
    /past line 2/,
    true,
  ],
  'an assignment below a copy into the object': [
    `class A {
  constructor(options) {
    this.text = 'is ' + this.total;
    Object.assign(this, options);
    this.total = this.price * 2;
  }
}
new A({ price: 1 });`,
    /past line 4/,
    true,
  ],
  'a variable below a call that may set a global': [
    "class A { static all = [...list]; }\nlog('set up');\nconst list = [globalThis.plugin];",
    /past line 2/,
    true,
  ],
  'an initializer that would come after a change to what it reads': [
    `const queue = [1];
class A {
  text = queue.length + this.name;
  constructor(name) {
    queue.push(2);
    this.name = name;
  }
}
new A('a');`,
    /past line 5/,
    true,
  ],
  'a default over a default': [
    `class Base { size = 1; constructor(data: object) { Object.assign(this, data); } }
class Big extends Base { override size = 2; }
new Big({ size: 9 });`,
    /own default/,
  ],
  'a default over one that the base copies in': [
    `const DEFAULTS = { size: 1 };
class Base { constructor(data) { Object.assign(this, DEFAULTS, data); } }
class Big extends Base { size = 2; }
new Big({ size: 9 });`,
    /own default/,
    true,
  ],
  'an initializer whose name the constructor hides': [
    `const suffix = '!';
class A { text = this.name() + suffix; constructor(private first: string, suffix: string) {} name() { return this.first; } }
new A('a', '?');`,
    /its own `suffix`/,
  ],
  'an initializer that the constructor uses first': [
    `class A { text = 'is ' + this.name; constructor(name) { log(this.text); this.name = name; } }
new A('a');`,
    /before it sets/,
    true,
  ],
  'a standard decorator': [
    `${ROW}
function tag(_: undefined, context: ClassFieldDecoratorContext) {}
class User extends Row { @tag name!: string; }
new User({ name: 'Ada' });`,
    /decorator/,
  ],
  'a generated file': [
    `// Code generated by a tool. DO NOT EDIT.\n${label('value = 1;')}`,
    /generated/,
  ],
  'a secret that the trace masks': [
    "class A { header = 'is ' + this.password; password = 'hunter2-Xy9'; } new A();",
    /masks a secret/,
    true,
  ],
};

const side = (diff: string, kept: string, dropped: string): string =>
  diff
    .split('\n')
    .filter((line) => !line.startsWith(dropped))
    .map((line) => (line.startsWith(kept) ? line.slice(1) : line))
    .join('\n');

export const before = ({ diff }: Program): string => side(diff, '-', '+');
export const after = ({ diff }: Program): string => side(diff, '+', '-');
