import { describe, expect, test } from 'vitest';
import { traceSource, VIRTUAL_CALL } from '../../tests/support/trace-source.ts';
import type { Step, Trace } from '../trace/format.ts';
import { buildStory } from './build.ts';
import { pickConstruction } from './pick.ts';
import type { Story } from './story.ts';

const labels = (story: Story) => story.steps.map((step) => step.label);
const spanOf = (story: Story, label: string) => story.spans.find((span) => span.label === label)!;
const laneOf = (story: Story, label: string) => story.lanes[spanOf(story, label).lane]!.name;

const NESTED = `class Tab {
  caption: string;
  constructor(owner: Browser) { this.caption = owner.profile + owner.name(); }
}
class Browser {
  first = new Tab(this);
  profile = 'work';
  spare = new Icon();
  name() { return 'b'; }
}
class Icon { size = 1; }
new Browser();`;

describe('a virtual call from the base', () => {
  test('is told in a dozen steps', () => {
    expect(
      traceSource(VIRTUAL_CALL)
        .story()
        .steps.map((step) => step.sentence),
    ).toMatchInlineSnapshot(`
      [
        "\`new SalesReport\` calls \`SalesReport\`'s implicit constructor.",
        "\`SalesReport\` calls \`super()\`: \`Report\` runs first, and \`SalesReport\`'s own fields wait until it returns.",
        "\`Report\`'s constructor starts.",
        "\`Report\` declares \`heading\` without a value, and so sets it to \`undefined\`.",
        "The body of \`Report\`'s constructor runs.",
        "\`Report\`'s constructor calls \`SalesReport.title()\`, before \`SalesReport\` has initialized its fields.",
        "\`SalesReport.title()\` reads \`region\`, which does not exist at this point, and gets \`undefined\`.",
        "\`SalesReport.title()\` returns \`"sales undefined"\`.",
        "\`Report\`'s constructor sets \`heading\` to \`"[sales undefined]"\`.",
        "\`super()\` returns, and it is \`SalesReport\`'s turn to set up the object.",
        "\`SalesReport\` initializes its field \`region\` to \`"north"\`.",
        "The new \`SalesReport\` is constructed.",
      ]
    `);
  });

  test('jumps into the subclass, and points at the call', () => {
    const story = traceSource(VIRTUAL_CALL).story();
    const call = spanOf(story, 'title()');
    expect(call).toMatchObject({ virtual: true, lane: 1, at: { line: 10 } });
    expect(story.steps[call.start]!.at!.line).toBe(4);
    expect(story.spans.filter((span) => span.virtual)).toEqual([call]);
  });

  test('tells absent, unset and set apart, and joins the read to the write', () => {
    const story = traceSource(VIRTUAL_CALL).story();
    const [read, write] = ['read region', 'region = "north"'].map((label) =>
      labels(story).indexOf(label),
    );
    expect(story.lifelines).toMatchObject([
      {
        name: 'heading',
        lane: 0,
        changes: [{ state: 'unset' }, { state: 'set', value: '"[sales undefined]"' }],
      },
      {
        name: 'region',
        lane: 1,
        changes: [{ step: write, state: 'set' }],
        reads: [{ step: read }],
      },
    ]);
    expect(story.marks).toEqual([{ finding: 0, step: read, otherStep: write, lifeline: 1 }]);
  });
});

test('a call after the class has its fields is not virtual', () => {
  const story = traceSource(
    `class A {} class B extends A { x = 1; constructor() { super(); this.m(); } m() {} } new B();`,
  ).story('B');
  expect(spanOf(story, 'm()').virtual).toBe(false);
});

test('a body shows unless it is empty', () => {
  const bodies = (body: string) =>
    traceSource(`class A {} class B extends A { constructor() { super(); ${body} } } new B();`)
      .story('B')
      .spans.filter((span) => span.kind === 'body').length;
  expect([bodies(''), bodies('/* nothing */'), bodies('console.log(1);')]).toEqual([0, 0, 1]);
});

test('untraced bases are one span in one lane, with their hooks inside', () => {
  const untraced =
    'class Root {} class View extends Root { constructor() { super(); this.render(); } }';
  const story = traceSource(
    `class List extends View { items = []; render() { this.items; } } new List();`,
    { untraced },
  ).story();
  expect(story.lanes).toMatchObject([
    { name: 'View', kind: 'untraced' },
    { name: 'List', kind: 'traced' },
  ]);
  expect(story.spans[spanOf(story, 'render()').parent!]).toMatchObject({
    kind: 'untraced',
    lane: 0,
    label: 'View (not traced)',
  });
});

test('of the many members that an untraced base sets, only those that traced code touches show', () => {
  const untraced =
    'class Mesh { constructor() { for (let i = 0; i < 30; i++) this["m" + i] = i; } }';
  const story = traceSource('class Planet extends Mesh { size = this.m7; } new Planet();', {
    untraced,
  }).story();
  expect(story.lifelines.map(({ name }) => name)).toEqual(['m7', 'size']);
  expect(story.notices).toEqual([expect.stringContaining('29 members')]);
});

describe('nested constructions', () => {
  test('are inlined, and land on the outer object’s lifelines and lanes', () => {
    const story = traceSource(NESTED).story('Browser');
    expect(story.lifelines.map(({ name }) => name)).toEqual(['profile', 'first', 'spare']);
    expect(story.lifelines[0]!.reads).toHaveLength(1);
    expect(['new Tab', 'Tab constructor', 'name()'].map((label) => laneOf(story, label))).toEqual([
      'other code',
      'other code',
      'Browser',
    ]);
    expect(spanOf(story, 'new Tab').startsFolded).toBe(false);
    expect(spanOf(story, 'new Icon').startsFolded).toBe(true);
  });

  test('have stories of their own', () => {
    const story = traceSource(NESTED).story('Tab');
    expect(story.lifelines.map(({ name }) => name)).toEqual(['caption']);
    expect(story.marks).toEqual([
      { finding: 0, step: labels(story).indexOf('read Browser.profile') },
    ]);
  });
});

test('library internals start folded, but not its constructors or the way to a hook', () => {
  const story = traceSource({
    'node_modules/ui/index.js': `class Root { constructor() { this.a = 1; this.b = 2; } }
      class View extends Root { constructor() { super(); this.render(); } }`,
    'main.ts': 'class List extends View { render() {} } new List();',
  }).story();
  const folded = story.spans.filter((span) => span.startsFolded);
  expect(folded.map((span) => `${story.lanes[span.lane]!.name} ${span.label}`)).toEqual([
    'Root body',
  ]);
});

test('an exception is told once, where it starts', () => {
  const story = traceSource(`class A { constructor() { this.m(); } }
    class B extends A { list = []; m() { this.list.push(1); } }
    try { new B(); } catch {}`).story();
  const throws = story.steps.filter((step) => step.kind === 'throw');
  expect(throws.map((step) => story.spans[step.span!]!.label)).toEqual(['m()']);
  expect(story.spans.every((span) => span.threw)).toBe(true);
});

test('a backtick in a value does not end the code in a sentence', () => {
  const { steps } = traceSource('class A { x = "a`b"; } new A();').story();
  expect(steps.map(({ sentence }) => sentence.split('`').length % 2)).toEqual(steps.map(() => 1));
});

test('spans nest and cover their steps', () => {
  for (const source of [
    VIRTUAL_CALL,
    NESTED,
    'class L { static a = L.f(); static { L.b = 1; } static f() { return 1; } }',
  ]) {
    const { steps, spans } = traceSource(source).story();
    for (const [index, span] of spans.entries()) {
      expect(steps[span.start]!.span).toBe(index);
      expect(span.end).toBeLessThanOrEqual(spans[span.parent!]?.end ?? steps.length - 1);
    }
    for (const [index, { span }] of steps.entries()) {
      if (span !== undefined)
        expect(index >= spans[span]!.start && index <= spans[span]!.end).toBe(true);
    }
  }
});

test('20,000 levels and 100,000 steps need no stack', () => {
  const { trace: seed } = traceSource('class A { x = 1; } new A();');
  const [model] = seed.constructions;
  const depth = 20_000;
  const constructions = Array.from({ length: depth }, (_, index) => {
    const steps: Step[] = model!.steps.map((step) =>
      'object' in step ? { ...step, object: index } : step,
    );
    if (index + 1 < depth) steps.splice(1, 0, { op: 'construct', construction: index + 1 });
    return { ...model!, parent: index ? index - 1 : undefined, steps };
  });
  const trace: Trace = { ...seed, constructions };
  const story = buildStory(trace, { findings: [] }, 0);
  expect(story.spans.filter((span) => span.kind === 'construction')).toHaveLength(depth - 1);
});

describe('pickConstruction', () => {
  const source = `${VIRTUAL_CALL} class Big { a = 1; b = 2; c = 3; d = 4; e = 5; f = 6; g = 7; } new Big();`;
  test.each([
    [undefined, 'SalesReport'],
    ['Big', 'Big'],
    ['Report', 'SalesReport'],
    ['Missing', undefined],
  ])('for %s picks %s', (wanted, expected) => {
    const { trace, analysis } = traceSource(source);
    const picked = trace.constructions[pickConstruction(trace, analysis, wanted)!];
    expect(picked && trace.classes[picked.class]!.name).toBe(expected);
  });
});

test('a construction that was only watched says that its early steps may be missing', () => {
  const { story } = traceSource(`class Row {
    constructor(id) { this.id = id; this.describe(); }
    describe() {}
  }
  class Wide extends Row {
    size = 2;
    describe() { if (this.id === 900) console.log(this.size + 1); }
  }
  for (let id = 1; id <= 1000; id++) new Wide(id);`);
  expect(story().marks).toHaveLength(1);
  expect(story().notices.join()).toContain('early calls may be missing');
});
