import { expect, test } from 'vitest';
import { traceSource, VIRTUAL_CALL } from '../../../tests/support/trace-source.ts';
import { firstDivergence } from '../../story/divergence.ts';
import { compareTraces } from './compare.ts';

function compare(a, b) {
  const traces = [traceSource(a).trace, traceSource(b).trace];
  const comparison = compareTraces(...traces);
  return { ...comparison, first: firstDivergence(traces, comparison) };
}
const underBoth = (source: string) =>
  compareTraces(traceSource(source).trace, traceSource(source, { fields: 'assign' }).trace);
const summarize = (list: { member: string; values: unknown[] }[]) =>
  list.map(({ member, values }) => [member, ...values]);

test('lines that move are no difference', () => {
  const comparison = compare(
    VIRTUAL_CALL,
    `// a comment\n\n${VIRTUAL_CALL.replaceAll('  ', '\t')}`,
  );
  expect(comparison).toMatchObject({ classes: [], minor: [], first: undefined, classCount: 1 });
  expect(comparison.pairs[0]!.parts).toBe(false);
});

test('a fix shows as a finding that is gone, a value, and the step where the runs part', () => {
  const fixed = `\n\n${VIRTUAL_CALL.replace("region = 'north';", "get region() { return 'north'; }")}`;
  const { classes, first } = compare(VIRTUAL_CALL, fixed);
  expect(classes).toMatchObject([
    { className: 'SalesReport', findings: [[{ kind: 'read-before-init' }], []] },
  ]);
  expect(summarize(classes[0]!.fields)).toContainEqual([
    'heading',
    '"[sales undefined]"',
    '"[sales north]"',
  ]);
  const [a, b] = first!.steps;
  expect(traceSource(VIRTUAL_CALL).story().steps[a!]!.label).toBe('read region');
  expect(traceSource(fixed).story().steps[b!]!.label).toBe('get region');
});

test('names the bare declaration that wipes under define semantics, and no harmless one', () => {
  const { classes, minor } = underBoth(`class Base { constructor() { this.name = 'x'; } }
    class Wiped extends Base {
      name: string;
    }
    class Fine { label: string; hint?: string; constructor() { this.label = 'y'; } }
    new Fine(); new Wiped();`);
  expect(classes).toMatchObject([
    {
      className: 'Wiped',
      fields: [
        { member: 'name', values: ['undefined', '"x"'], declaration: { side: 0, at: { line: 3 } } },
      ],
    },
  ]);
  expect(minor).toMatchObject([{ label: 'Fine', kind: 'presence', member: 'hint' }]);
});

test('traces a value back to the declaration responsible, past values that merely vary', () => {
  const { classes, minor } = underBoth(`class Client {
      id = Math.random();
      length = this.measure();
      ticket = Math.random();
      copy = this.id;
      constructor(private host: string) {}
      measure() { return this.host?.length ?? 0; }
    }
    class Session { started = Math.random(); }
    new Client('abc'); new Session();`);
  expect(classes.map(({ className }) => className)).toEqual(['Client']);
  expect(summarize(classes[0]!.reads)).toEqual([['host', 'undefined', '"abc"']]);
  expect(classes[0]!.fields).toMatchObject([
    { member: 'length', values: ['0', '3'], declaration: { member: 'host', at: { line: 6 } } },
  ]);
  expect(minor.map(({ member }) => member)).toEqual(['id', 'ticket', 'copy', 'started']);
});

test('an edited initializer is a difference, though the steps are the same', () => {
  const source = (size: number) =>
    `class A { name = 'a';\n size = ${size};\n area = this.size * 2; } new A();`;
  const { classes, first } = compare(source(1), source(2));
  expect(summarize(classes[0]!.fields)).toEqual([
    ['size', '1', '2'],
    ['area', '2', '4'],
  ]);
  expect(first!.steps).toEqual([2, 2]);
});

test('a difference reaches a nested object that reads it', () => {
  const source = (
    members: string,
  ) => `class Tab { constructor(owner) { this.wide = owner.width > 1; } }
    class Browser { ${members} } new Browser();`;
  const { classes } = compare(
    source('tab = new Tab(this);\nwidth = 2;'),
    source('width = 2;\ntab = new Tab(this);'),
  );
  expect(summarize(classes.find(({ className }) => className === 'Tab')!.fields)).toEqual([
    ['wide', 'false', 'true'],
  ]);
});

test('a throw is one difference, not one per field that it left unset', () => {
  const source = `class A { size = this.list.length; other = 1; constructor(private list: number[]) {} }
    class After {}
    try { new A([]); new After(); } catch {}`;
  expect(underBoth(source).classes).toMatchObject([
    { className: 'A', outcomes: [expect.stringMatching(/^throws/), 'returns'], fields: [] },
    { className: 'After', only: 1 },
  ]);
});

test('a run without values is compared by what is set', () => {
  expect(
    compareTraces(
      traceSource(VIRTUAL_CALL).trace,
      traceSource(VIRTUAL_CALL, { values: 'types' }).trace,
    ).classes,
  ).toEqual([]);
});

const row = (isBroken: boolean) =>
  `{ class Row { ${isBroken ? 'text = this.id + 1; id = 1;' : 'id = 1; text = this.id + 1;'} } new Row(); }`;

test('namesakes in two files stay apart, so a fixed and a new finding both show', () => {
  const { classes, classCount } = compare(
    { 'grid/index.ts': row(true), 'list/index.ts': row(false) },
    { 'grid/index.ts': row(false), 'list/index.ts': row(true) },
  );
  expect(classCount).toBe(2);
  expect(classes.map(({ label, findings }) => [label, ...findings.map((f) => f.length)])).toEqual([
    ['Row (grid/index.ts)', 1, 0],
    ['Row (list/index.ts)', 0, 1],
  ]);
});

test('a class that moves to another file is the same class', () => {
  expect(compare({ 'a.ts': row(true) }, { 'b.ts': row(true) }).classes).toEqual([]);
});
