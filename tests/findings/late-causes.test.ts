/** A late use is put down to its real cause, since the advice follows from that. */
import { expect, test } from 'vitest';
import { runTraced } from '../support/sandbox.ts';

test.each([
  [
    'set-later',
    `class A { constructor(path) { if (path) this.file = {}; } } try { new A().file.name; } catch {}`,
  ],
  [
    'async-constructor',
    `class A { constructor() { Promise.resolve().then(() => { this.file = {}; }); } } try { new A().file.name; } catch {}`,
  ],
  [
    'no-first-value',
    `class A { open() { this.seen += 1; } } class B { open(a) { a.open(); } } new B().open(new A());`,
  ],
  [
    'set-up-not-finished',
    `class A { add() { this.seen++; } reset() { this.seen = 0; } } new A().add();`,
  ],
])('%s: %s', async (name, source) => {
  const { findings } = await runTraced(source);
  expect(findings.map((finding) => finding.case)).toEqual([name]);
  for (const { at } of findings[0].related) expect(at.column).not.toBe(findings[0].at.column);
});

test('an unset member may be a further argument of an error', async () => {
  const { findings } = await runTraced(
    `class ParseError extends Error { constructor(text, file) { super(text); } } class A { constructor(path) { if (path) this.file = path; } fail() { return new ParseError('bad', this.file); } } new A().fail();`,
  );
  expect(findings).toEqual([]);
});

test.each([
  [
    'an async method that never started',
    `class A { async init() { this.db = await {}; } } new A().db.name;`,
    { why: '`A.init()` sets `db`, and it has not been called yet.' },
  ],
  [
    'one that is waiting',
    `class A { async init() { this.db = await {}; } } const a = new A(); a.init(); a.db.name;`,
    { why: '`A.init()` sets `db`, but has not got there for this object.' },
  ],
  [
    'a read above the write',
    `class A { open() { this.db.name; this.db = {}; } } new A().open();`,
    { why: '`A.open()` sets `db`, but only further on.', fix: /^Set `db` above this/ },
  ],
  [
    'a member that is built from itself',
    `class A { add(x) { this.all = [...this.all, x]; } } new A().add(1);`,
    { why: /builds on the old value/, fix: /first value/ },
  ],
  [
    'an update in a constructor',
    `class A { count!: number; constructor() { this.count++; } } new A();`,
    { message: /updated during construction, but nothing has given it a first value/ },
  ],
  [
    "a framework's hook",
    `class A { async onModuleInit() { this.db = await {}; } } new A().db.name;`,
    {
      why: /Nest calls it/,
      fix: 'Do this work in `onApplicationBootstrap()`, or at any time after it.',
    },
  ],
  [
    "a decorator's setter",
    `const watch = (target, key) => Object.defineProperty(target, key, { set(value) { this.draw(); } });
    class Base { constructor() { this.size = 1; } } watch(Base.prototype, 'size');
    class A extends Base { parts = []; draw() { this.parts.length; } } new A();`,
    { why: /^`Base`'s constructor runs a setter, which leads to `A.draw\(\)`/ },
  ],
])('says only what happened: %s', async (_, source, texts) => {
  const [finding] = (await runTraced(source)).findings;
  for (const [key, text] of Object.entries(texts)) expect(finding[key]).toMatch(text);
});

test.each([
  [
    'an alias of this',
    `function A() { const NAME = this; NAME.b = NAME.a + 1; NAME.a = 1; } new A();`,
    ['self', 'x'],
  ],
  [
    'a getter',
    `class A { db; NAME() { return this.db; } run() { const db = this.NAME(); db.name; } } new A().run();`,
    ['getDb', 'x'],
  ],
  [
    'a base',
    `function NAME() { this.b = this.size() + 1; } function B() { NAME.call(this); this.n = 1; } inherits(B, NAME); function inherits(a, b) { Object.setPrototypeOf(a.prototype, b.prototype); } B.prototype.size = function () { return this.n; }; new B();`,
    ['Base', 'x'],
  ],
  [
    'a listener',
    `const bus = { all: [], NAME(f) { this.all[0] = f; } }; class A { constructor() { bus.NAME(() => this); throw new Error(); } } new A();`,
    ['on', 'x'],
  ],
])('the name of %s decides nothing', async (_, source, names) => {
  const verdicts = async (name: string) =>
    (await runTraced(source.replaceAll('NAME', name))).findings.map(
      (each) => `${each.severity} ${each.kind} ${each.case}`,
    );
  const [usual, odd] = await Promise.all(names.map(verdicts));
  expect(usual).toHaveLength(1);
  expect(odd).toEqual(usual);
});
