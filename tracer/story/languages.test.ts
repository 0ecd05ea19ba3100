import { expect, test } from 'vitest';
import { modelsOf } from '../../tests/languages/models.ts';
import { VIRTUAL_CALL } from '../../tests/support/trace-source.ts';

const valuesOf = (source: string) =>
  Object.fromEntries(
    modelsOf(source).map(({ language, reads }) => [language, reads.map(({ value }) => value)]),
  );

test('orders the phases of D extends B extends A', () => {
  const models = modelsOf(`class A { a = 1; constructor(n: number) { console.log(); } }
    class B extends A { b = 1; constructor() { super(1); console.log(); } }
    class D extends B { d = 1; constructor() { super(); console.log(); } }
    new D();`);
  const orders = models.map(({ phases }) =>
    phases.map(({ lane, kind }) => `${'ABD'[lane]} ${kind}`).join(', '),
  );
  const baseFirst =
    'B arguments, A initializers, A body, B initializers, B body, D initializers, D body';
  expect(orders).toEqual([
    baseFirst,
    'D initializers, B initializers, B arguments, A initializers, A body, B body, D body',
    baseFirst,
    baseFirst,
  ]);
  expect(models.map(({ recorded }) => recorded)).toEqual([true, false, false, false]);
});

test('an early read works in C#, and gives null in Java and Kotlin', () => {
  expect(valuesOf(VIRTUAL_CALL)).toEqual({
    JavaScript: ['undefined'],
    'C#': ['"north"'],
    Java: ['null'],
    Kotlin: ['null'],
  });
});

test('an overridden property has its own storage in Kotlin', () => {
  const source = `class A { size = 1; constructor() { console.log(this.size); } } class B extends A { size = 2; } new B();`;
  expect(valuesOf(source)).toEqual({ JavaScript: ['1'], 'C#': ['2'], Java: ['1'], Kotlin: ['0'] });
});

test('Java binds a hidden field by the class of the code that reads it', () => {
  const source = `class A { on = true; constructor() { this.m(); } m() {} }
    class B extends A { on = true; m() { console.log(this.on); } } new B();`;
  expect(valuesOf(source).Java).toEqual(['false']);
});

test('a field that a constructor body sets is early in C# too', () => {
  const source = `class A { constructor() { this.m(); } }
    class B extends A { n: number; constructor() { super(); this.n = 5; } m() { console.log(this.n); } } new B();`;
  expect(valuesOf(source)).toEqual({
    JavaScript: ['undefined'],
    'C#': ['0'],
    Java: ['0'],
    Kotlin: ['0'],
  });
});

test('C# does not compile an initializer that uses this', () => {
  expect(valuesOf('class A { a = this.b; b = 1; } new A();')['C#']).toEqual([undefined]);
});

test('ordinary reads and statics are not modelled', () => {
  expect(valuesOf('class A { a = 1; b = this.a; } new A();').Java).toEqual([]);
  expect(modelsOf('class A { static a = 1; }')).toEqual([]);
});

test('C# goes on where the early read throws in the others', () => {
  const models = modelsOf(`class A { constructor() { this.m(); } m() {} }
    class B extends A { all = ['x']; m() { this.all.push('y'); } constructor() { super(); this.done = true; } }
    try { new B(); } catch {}`);
  expect(models.map(({ throws, phases }) => [throws, phases.length])).toEqual([
    [true, 1],
    [false, 3],
    [true, 1],
    [true, 1],
  ]);
});
