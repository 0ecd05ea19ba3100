import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FINDINGS_FILE, findingsPage } from '../../scripts/findings-page.ts';
import { catalogue } from '../../tracer/index.ts';
import { runTraced } from '../support/sandbox.ts';

test.each(Object.entries(catalogue))(
  "%s's example has that finding alone",
  async (kind, { example, severity }) => {
    expect((await runTraced(example)).findings).toMatchObject([{ kind, severity }]);
  },
);

test('docs/findings.md is up to date (npm run findings)', async () => {
  expect(readFileSync(FINDINGS_FILE, 'utf8')).toBe(await findingsPage());
});

test.each([
  [
    'a bare field',
    'class A { x = 1; } class B extends A { x: number; } new B();',
    '`declare x: …`',
  ],
  [
    'a virtual call',
    'class A { constructor() { this.f(); } } class B extends A { x = 1; f() { this.x + 1; } } new B();',
    /getter.*constructor as an argument/,
  ],
  [
    'a list behind a virtual call',
    'class A { constructor() { this.f(); } } class B extends A { x = []; f() { log(this.x); } } new B();',
    'on first use',
  ],
  [
    'an arrow hook',
    'class A { constructor() { this.f(); } } class B extends A { f = () => {}; } new B();',
    'Make `f` a method',
  ],
  [
    'a same-class read',
    'class A { y = this.x; x = 1; } new A();',
    'Move the declaration of `x` above `y`',
  ],
  [
    'a parameter property',
    'class A { y = this.x; constructor(private x) {} } new A(1);',
    "Assign `y` in the constructor's body",
  ],
  [
    'a class further down',
    'class A { static b = new B(); }\nclass B {}\nlog(A);',
    'Move the definition of `B` above `A`',
  ],
  [
    'classes that need each other',
    'class A { static b = new B(); }\nclass B {\n  static a = new A();\n}',
    /^Put off the use of `B`/,
  ],
])('the advice fits %s', async (_, source, advice) => {
  expect((await runTraced(source)).findings[0]!.fix).toMatch(advice);
});
