import { expect, test } from 'vitest';
import { traceSource } from '../../tests/support/trace-source.ts';
import { renderText } from '../report/text.ts';
import { cellsOf } from './member-cells.ts';
import { membersOf } from './members.ts';
import { overviewOf } from './overview.ts';

const SHAPES = `class Point { x = 0; }
class Thing {}
class Shape extends Thing {
  kind = 'shape';
  label?: string;
  #id = 1;
  constructor(readonly size: number) {
    super();
    this.origin = new Point();
    this.style();
  }
  style() {}
}
class Circle extends Shape {
  #id = 2;
  constructor(size = new Point().x) {
    super(size);
    this.kind = 'circle';
    this.measure();
  }
  style() { this.fill = 'red'; }
  measure() { this.area = 0; this.area = this.size ** 2; }
}
new Circle();`;

const table = (story) =>
  membersOf(story).map((member) => [member.group, ...cellsOf(story, member)].join(' | '));

const outline = (story) =>
  overviewOf(story).turns.map(({ lane, parts, step }) =>
    [
      story.lanes[lane].name + (step === undefined ? ' (idle)' : ''),
      ...parts.map(({ part, runs }) => {
        const words = runs.flatMap(({ call, deeds }) => {
          const labels = deeds.map(({ label, holds }) => label + (holds ? `:${holds}` : ''));
          return call ? `${call.virtual ? 'virtual ' : ''}${call.label}{${labels}}` : labels;
        });
        return `${part}: ${words.join(' ')}`;
      }),
    ].join(' / '),
  );

test('the turns come in the order in which they ran, with calls and nested objects folded', () => {
  expect(outline(traceSource(SHAPES).story('Circle'))).toEqual([
    'Circle / arguments: new Point',
    'Thing',
    'Shape / fields: kind label #id / parameters: size / body: origin:Point virtual style(){fill}',
    'Circle / fields: #id / body: kind measure(){area}',
  ]);
});

test.each(['define', 'assign'] as const)('the table says who does what under %s', (fields) => {
  const rows = table(traceSource(SHAPES, { fields }).story('Circle'));
  expect(rows.slice(0, 2)).toEqual([
    'overridden | kind | Shape | Shape → Circle |  | "circle"',
    `unset | label | Shape |  |  | ${fields === 'define' ? 'undefined' : 'not there'}`,
  ]);
  expect(rows).toContain('rewritten | area | Circle | Circle ×2 |  | 0');
  expect(rows).toContain('other | size | Shape | Shape | Circle | 0');
  // The base's constructor is running, but the subclass's method writes.
  expect(rows).toContain('other | fill | Circle | Circle |  | "red"');
  expect(rows.filter((row) => row.startsWith('overridden'))).toHaveLength(1);
});

test('a wipe, an early read, a setter and a prototype’s value are each told as they are', () => {
  const { story } = traceSource(`class Base {
    constructor() { this.name = 'x'; this.seen = this.late; this.width = 3; this.copy = this.shared; }
    set width(value) {}
  }
  Base.prototype.shared = 7;
  class Sub extends Base { name; late = 1; }
  new Sub();`);
  expect(table(story())).toEqual(
    expect.arrayContaining([
      'finding | name | Sub | Base → Sub |  | undefined',
      'finding | late | Sub | Sub | Base (while unset) | 1',
      'other | width | Base | Base |  | 3 (to its setter)',
      'other | shared |  |  | Base | 7 (inherited)',
    ]),
  );
});

test('a class whose base throws has no turn', () => {
  const { story } = traceSource(`class Base { constructor() { throw new RangeError('no'); } }
    class Sub extends Base { x = 1; }
    try { new Sub(); } catch {}`);
  expect(outline(story())).toEqual(['Base / body: throws RangeError', 'Sub (idle)']);
});

test('the terminal prints a table for each class', () => {
  const { trace, analysis } = traceSource(SHAPES);
  const text = renderText(trace, analysis, { color: false, members: true });
  expect(text).toMatch(/^new Circle {2}Thing → Shape → Circle\n +Member +Declared +Written by/);
  expect(text).toMatch(/overridden +kind +Shape +Shape → Circle +- +"circle"\n +unset +label/);
  expect(text).toContain('\nnew Point');
});
