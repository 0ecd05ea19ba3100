import { diffLines } from 'diff';
import { expect, test } from 'vitest';
import { Planner } from '../../tracer/fixes/plan.ts';
import { whyNotProved } from '../../tracer/fixes/proof/judge.ts';
import { Trial } from '../../tracer/fixes/proof/trial.ts';
import { applyEdits } from '../../tracer/index.ts';
import { after, before, repaired } from './programs.ts';
import { run } from './repair.ts';

async function runOf(source: string, program, passedTests = []) {
  const { trace, findings, output } = await run(source, program);
  const exitCode = output.at(-1)?.startsWith('uncaught') ? 1 : 0;
  return { trace, findings, exitCode, stdout: output.join('\n'), passedTests };
}

test.each(Object.entries(repaired))('a run proves that %s', async (_, program) => {
  const first = await runOf(before(program), program);
  const planner = new Planner(first.trace);
  const { findings, edits } = planner.planTogether(first.findings);
  const trial = new Trial(first, edits, await runOf(applyEdits(before(program), edits), program));
  const attempts = findings.map((finding) => ({ finding, unsafe: planner.plan(finding).unsafe }));
  expect(attempts).not.toEqual([]);
  expect(whyNotProved(trial, attempts)).toBeUndefined();
});

/** Judges a diff as the fix for the first finding, whether or not the planner would make it. */
async function judged(diff: string, [testsBefore, testsAfter] = [[], []]) {
  const program = { diff: `${diff}\n`, js: true };
  let line = 1;
  const edits = diffLines(before(program), after(program)).flatMap((part) => {
    const start = line;
    if (!part.added) line += part.count;
    const edit = { file: 'main.js', line: start, column: 1, endLine: line, endColumn: 1 };
    return part.added || part.removed ? { ...edit, text: part.added ? part.value : '' } : [];
  });
  const first = await runOf(before(program), program, testsBefore);
  const trial = new Trial(first, edits, await runOf(after(program), program, testsAfter));
  return whyNotProved(trial, [{ finding: first.findings[0] }]);
}

const job = (calls: string) => `class Job {
  constructor(options) {
+    this.retries = options.retries;
    this.describe();
    options.retries ??= 3;
-    this.retries = options.retries;
  }
  describe() { this.line = 'retries=' + this.retries; }
}
${calls}`;

const GRID = `class Grid {
+  columns = 4;
  cells = this.columns * 2;
-  columns = 4;
}`;

test.each([
  ['a member that loses its value', job('new Job({});'), '`Job.retries` loses its value: 3 →'],
  [
    'a member that loses its value in one object of many',
    job('for (let i = 0; i < 100; i++) new Job({ retries: 1 });\nnew Job({});'),
    '`Job.retries` loses its value',
  ],
  [
    'a read that no longer runs, though another with the same text does',
    `class A {
+  size = 1;
  a = this.measure();
-  size = 1;
  b = this.size;
  measure() { if (!('size' in this)) return 'is ' + this.size; return ''; }
}
new A(), new A();`,
    'did not run again',
  ],
  [
    'a wiped value that no longer arrives',
    `class Row { constructor(data) { Object.assign(this, data); } }
class User extends Row {
-  name;
+  constructor() { super({}); }
}
new User({ name: 'Ann' });`,
    'no object is seen to keep the value of `name`',
  ],
  [
    'a finding in code that was sound',
    `class A {
+  b = this.twice();
  a = 1 + this.b;
  c = 2;
-  b = this.twice();
  twice() { return this.c * 2; }
}
new A();`,
    'a new finding appears in main.js',
  ],
  [
    'a crash that only gives way to another',
    `+const table = { size: JSON.parse('{') };
log(table.size);
-const table = { size: JSON.parse('{') };
class A { a = 1 }`,
    /no further|did not run again/,
  ],
])('no proof for %s', async (_, diff, reason) => {
  expect(await judged(diff)).toMatch(reason);
});

test('each test that passed has to pass again, by name', async () => {
  const diff = `${GRID}\nnew Grid();`;
  expect(await judged(diff, [['a'], ['a', 'b']])).toBeUndefined();
  expect(await judged(diff, [['a'], ['b']])).toMatch('the test "a" no longer passes');
  expect(await judged(diff, [['a', 'a'], ['a']])).toMatch('the test "a" no longer passes');
});

test('a finding that a crash had hidden does not block the fix of the crash', async () => {
  const diff = `class Cart {
+  items = [1];
  count = this.items.length;
-  items = [1];
}
class Meter {
  constructor(scale) {
    if (scale) this.scale = scale;
    this.width = this.scale.toFixed();
    this.scale = 1;
  }
}
new Meter(2), new Cart(), new Meter();`;
  expect(await judged(diff)).toBeUndefined();
});

test('a read that only a late construction makes is seen again', async () => {
  const diff = `class Grid {
  constructor(wide) {
+    this.columns = 4;
    if (wide) this.cells = this.columns * 2;
-    this.columns = 4;
  }
}
for (let i = 0; i < 100; i++) new Grid(i === 99);`;
  expect(await judged(diff)).toBeUndefined();
});
