import { describe, expect, test } from 'vitest';
import { ask, runPlain, type Setting } from './ask.ts';

/** Each program follows `x`, and comes with the events of its first history. */
// prettier-ignore
const programs: Record<string, [source: string, events: string, setting?: Setting & { name?: string }]> = {
  'compound assignment and steps': [`class A { x = 1; go() {
    this.x += 2;
    log(this.x++);
    log(--this.x); } }
    new A().go()`,
    'declare 1 @1, read 1 @2, write 3 @2, read 3 @3, write 4 @3, read 4 @4, write 3 @4'],
  'logical assignment': [`class A {}; const a = new A
    a.x ??= 1
    a.x ??= log('never')
    a.x &&= 0
    ;(a.x ||= []).push(1); log(JSON.stringify(Object.keys(a)))`,
    'read undefined @2, write 1 @2, read 1 @3, read 1 @4, write 0 @4, read 0 @5, write [] @5'],
  'optional chains': [`class A { x = { y: 1, f() { return this.y } } }; const a = new A, no = null, h = { a };
    log(no?.x.y.z, no?.b.x, no?.x(), no?.[log('never')], delete no?.x);
    log(h?.a.x.y);
    log(a?.x?.f?.());
    log(h.a?.x)`,
    'declare {y: 1, f: function f} @1, read {y: 1, f: function f} @3, read {y: 1, f: function f} @4, read {y: 1, f: function f} @5'],
  'destructuring': [`class A { x = 1 }; const a = new A, make = () => a, k = 'x'; let y;
    const { x: one } = a, { in: { x: two = 5 } } = { in: a };
    ({ x: y } = make());
    [a.x] = [2];
    ({ q: a.x = 3 } = {});
    const { [k]: three } = a;
    for (a.x of [4]) log(one, two, y, three);
    for (const { x } of [a].slice()) log(x);
    function f({ x }) { return x } log(f(a), f.length);`,
    'declare 1 @1, read 1 @2, read 1 @2, read 1 @3, write 2 @4, write 3 @5, read 3 @6, write 4 @7, read 4 @9'],
  'items of a list': [`class A { x = 1 }; const all = [new A];
    for (const { x } of all) log(x);
    log(all.map(({ x = 2 }) => x));`,
    'declare 1 @1, read 1 @2, read 1 @3'],
  'computed keys': [`class A {}; const a = new A, k = 'x', key = () => (log('key'), 'x'), of = () => (log('of'), a);
    a[k] = 1;
    of()[key()] += 1;
    a[\`\${k}\`] = function () { return this === a };
    log(a[k](), a['' + k]?.(), a[{ toString: () => 'y' }]);
    delete a[k];`,
    'write 1 @2, read 1 @3, write 2 @3, write function @4, read function @5, read function @5, delete undefined @6'],
  'a recursive copy': [`class A {}; const copy = (to, from) => { for (const k in from)
    to[k] = typeof from[k] === 'object' ? copy({}, from[k]) : from[k]; return to };
    log(JSON.stringify(Object.keys(copy(new A, JSON.parse('{"x":{"y":1}}')))))`,
    'write {y: 1} @2'],
  'super': [`class B { get x() { log('get'); return 1 } set x(v) { log('set') } }
    class A extends B { go() { log(super.x);
    super.x = 2; } }
    new A().go()`,
    'read 1 @2, write 2 @3'],
  'private names': [`class A { #x = () => this;
    static has = (o) => #x in o; go() { log(this.#x() === this, this.#x.name);
    this.#x = 1; attempt(() => this.#x()) } }
    new A().go(); log(A.has({}))`,
    'declare function #x @1, read function #x @2, read function #x @2, write 1 @3, read 1 @3', { name: '#x' }],
  'a private member that is not installed': [`class B { constructor() { attempt(() => this.set()) } }
    class A extends B { #x; set() { this.#x = 1 } }
    new A()`,
    'write fails ? @2, declare undefined @2', { name: 'A.#x' }],
  'getters run once, and stay as they were': [`class A { get x() { log('get'); return 'a' } set x(v) { log('set', v) } }
    const a = new A, h = { get a() { log('holder'); return a } }, before = Object.getOwnPropertyDescriptor(A.prototype, 'x'.trim());
    log(a.x);
    log(h.a.x.toUpperCase());
    a.x += 'b';
    const { x: y } = a;
    log(Object.getOwnPropertyDescriptor(A.prototype, 'x'.trim()).get === before.get)`,
    'read "a" @3, read "a" @4, read "a" @5, write "ab" @5, read "a" @6'],
  'a Proxy sees the same traps': [`const p = new Proxy({}, new Proxy({}, { get: (_, trap) => (log(trap), Reflect[trap]) }));
    p.x = 1;
    log(p.x);`,
    'write 1 @2, read 1 @3'],
  'function names': [`class A { x = () => {}; static y = 1 }; const a = new A;
    log(a.x.name); a.x = function () {}; log(a.x.name, ({ x() {} }).x.name, ({ x: class {} }).x.name)`,
    'declare function x @1, read function x @2, write function @2, read function @2'],
  'error messages': [`class A { x = 1 }; const a = new A, h = { a }, make = () => a;
    attempt(() => a.x()); attempt(() => h.a.x.y()); attempt(() => new a.x()); attempt(() => a.x\`\`); attempt(() => a.x.y.z); attempt(() => { for (const i of a.x); }); attempt(() => [log(0), ...a.x]); attempt(() => log(...a.x)); attempt(() => { const [i] = a.x }); attempt(() => (a.x || 0)());
    attempt(() => { const { x } = h.no }); attempt(() => h.no.x); attempt(() => { h.no.x = 1 }); attempt(() => (({ x }) => x)());`,
    `declare 1 @1${', read 1 @2'.repeat(10)}`],
  'error messages behind a call': [`class A { x = 1 }; const a = new A, make = () => a, none = () => {}, h = { make };
    attempt(() => make().x(log('argument'))); attempt(() => h.make(1).x.y()); attempt(() => { for (const i of make().x); }); attempt(() => make().x.y.z());
    attempt(() => { const { x } = none() }); (async () => { const { x } = await none() })().catch(log); (async () => (await a).x())().catch(log)`,
    `declare 1 @1${', read 1 @2'.repeat(4)}, read 1 @3`],
  'a selector whose text is parsed': [`class A { x = 1 }; const nameOf = (f) => String(f);
    log(nameOf((a) => a.x), [new A].map((a) => a.x))`,
    'declare 1 @1, read 1 @2'],
  'a frozen object': [`class A { x = 1; set() { this.x = 2 } }; const a = Object.freeze(new A);
    attempt(() => a.set());`,
    'declare 1 @1, write fails ? @1'],
  'awaits that overlap': [`class A { async set(v) {
    this.x = await v } }; const a = new A;
    a.set(new Promise(() => {})); new A().set(new Promise(() => {})); a.set(1); new A().set(new Promise(() => {}));
    (async () => { await 0; await 0; log(a.x) })()`,
    'write 1 @2, read 1 @4'],
  'built-ins': [`class A {}; const a = new A;
    Object.assign(a, JSON.parse('{"x":1}'));
    Object.defineProperty(a, 'x', { value: 2 });
    log(JSON.stringify(a), 'x' in a, Object.keys({ ...a }));
    Reflect.deleteProperty(a, 'x'); Object.assign(a, { y: 1 })`,
    'write 1 @2, write 2 @3, read 2 @4, read 2 @4, read 2 @4, delete undefined @5'],
  'statics and code without semicolons': [`class A { static x
    static { this.x = 1 }
    static y = A.x
    }
    A.x++
    if (A.y) A.x = 5
    else A.x = 6
    log(A.x)`,
    'declare undefined @1, write 1 @2, read 1 @3, read 1 @5, write 2 @5, write 5 @6, read 5 @8'],
  'a variable': [`attempt(() => x);
    let x = 1, y = x;
    x += 1; x ??= 5;
    [x] = [() => {}]; log(JSON.stringify({ x }), typeof x, x.name);
    x = () => {}; log(x.name); { let x = 9; x++ }
    x = 0; attempt(() => x())
    x = {}; x.a = 1; [x.b] = [2]; for (x.c of [3]); x.a++; delete x?.a; log(Object.keys(x))`,
    'read uninitialized @1, declare 1 @2, read 1 @2, read 1 @3, write 2 @3, read 2 @3, write function @4, read function @4, read function @4, read function @4, write function x @5, read function x @5, write 0 @6, read 0 @6, write {} @7, read {} @7, read {a: 1} @7, read {a: 1, b: 2} @7, read {a: 1, b: 2, c: 3} @7, read {a: 2, b: 2, c: 3} @7, read {b: 2, c: 3} @7'],
  'a variable that a field reads too early': [`class A { size = x.items.length }
    const x = new A()`,
    'read uninitialized @1'],
  'a bare field under define semantics': [`class B { constructor() { (this as any).x = 1 } }
    class A extends B { x!: number }
    log(Object.keys(new A()))`,
    'write 1 @1, declare undefined @2', { fields: 'define' }],
  'a bare field under assign semantics': [`class B { constructor() { (this as any).x = 1 } }
    class A extends B { x!: number }
    log(Object.keys(new A()))`,
    'write 1 @1', { fields: 'assign' }],
  'a parameter property': [`class B { constructor() { log((this as any).x) } }
    class A extends B { constructor(public x: number) { super(); log(this.x!) } }
    new A(1)`,
    'read undefined @1, declare 1 @2, read 1 @2', { fields: 'assign' }],
  'a setter that other code calls': [`class A { set x(v) { log(v) } }; const a = new A;
    a.x = 1; put(a)`,
    'write 1 @2, write 2 @1', { library: 'function put(a) { a.x = 2 }' }],
};

describe.each([
  ['among the other hooks', false],
  ['alone, as in a package', true],
])('following a name %s', (_, only) => {
  test.each(Object.entries(programs))('%s', async (_, [source, expected, setting]) => {
    const { output, events, findings } = await ask(setting?.name ?? 'x', source, {
      ...setting,
      only,
    });
    expect(output).toEqual(await runPlain(source, setting));
    expect(events[0]!.join(', ')).toBe(expected);
    if (only) return;
    const usual = await ask(undefined, source, setting);
    expect(findings.map(({ message }) => message)).toEqual(
      usual.findings.map(({ message }) => message),
    );
  });
});
