import { describe, expect, test } from 'vitest';
import { inquire } from '../../tracer/analysis/history/histories.ts';
import { renderHistories, renderHistoriesJson } from '../../tracer/report/history.ts';
import { historyStories } from '../../tracer/story/history-story.ts';
import { mergeTraces } from '../../tracer/trace/merge.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import { ask } from './ask.ts';

const LATE = `class Tags {
  cache;
  async start() { this.cache = await ['news']; }
  names() { return this.cache?.slice(); }
}
class List { constructor(tags) { this.all = tags.names(); } }
const tags = new Tags();
new List(tags);
`;

describe('the answer', () => {
  test('names the early read, who led there, and the later write', async () => {
    const { answer, trace, inquiry } = await ask('Tags.cache', `${LATE}tags.start();`);
    expect(answer).toBe(
      "`Tags.cache` was `undefined` when `Tags.names()`, called from `List`'s constructor, read it (main.js:4). " +
        '`Tags.start()` sets it later, to `["news"]` (main.js:3).',
    );
    const [story] = historyStories(trace, inquiry, 0, 1);
    expect(story!.breaks.map(({ label }) => label)).toContain('await');
    expect(story!.lifelines[0]!.changes.map(({ state }) => state)).toEqual(['unset', 'set']);
  });

  test('names the code that would have set it', async () => {
    const { answer } = await ask('cache', LATE);
    expect(answer).toContain(
      'Nothing ever set it. `Tags.start()` would have (main.js:3), but the run never got that far.',
    );
  });

  test('says who overwrote it', async () => {
    const { answer } = await ask(
      'A.size',
      'class A { static size = 1 }\nlog(A.size);\nfunction reset() { A.size = 2 }\nreset()',
    );
    expect(answer).toBe(
      '`reset()` overwrote `A.size` with `2` (main.js:3). Its declaration in `A` had set it to `1` (main.js:1). ' +
        'The top level had already read `1` (main.js:2).',
    );
  });

  test('puts a change by unseen code between the events around it, also after the last', async () => {
    const library = 'function put(a, v) { a.x = v }';
    const { events, answer, trace, inquiry } = await ask(
      'x',
      'class A { x = 1 }; const a = new A;\nput(a, null);\nlog(a.x);\nput(a, 3)',
      { library },
    );
    expect(events).toEqual([
      ['declare 1 @1', 'write null @unseen', 'read null @3', 'write 3 @unseen'],
    ]);
    expect(answer).toContain(
      'Code that is not traced had overwritten `1` with that. That happened between main.js:1 and main.js:3',
    );
    expect(JSON.parse(renderHistoriesJson(trace, inquiry)).histories[0].events[1]).toMatchObject({
      op: 'write',
      untraced: true,
      at: { line: 3 },
    });
  });

  test('does not call a value unchanged when its getter gives another', async () => {
    const library = 'class B { get x() { return this.v } set x(v) { this.v = v } }';
    const { answer } = await ask('x', 'const b = new B; b.x = 1;\nb.v = 2; log(b.x)', { library });
    expect(answer).toContain(
      '`B.x` was `2` when the top level read it (main.js:2). The top level had set it to `1`',
    );
  });

  test('says that a field hides an accessor', async () => {
    const library = 'class Model { get x() { return 1 } set x(v) {} }';
    const { answer } = await ask('User.x', 'class User extends Model { x }\nlog(new User().x)', {
      library,
    });
    expect(answer).toContain(
      'Its declaration in `User` hides a getter or setter of that name (main.js:1)',
    );
  });

  test.each([
    ['Tags.cahce', 'Did you mean `Tags.cache`?'],
    ['Tag.cache', 'Did you mean `Tags.cache`?'],
    ['List.cache', 'Did you mean `Tags.cache`?'],
  ])('offers the nearest name to %s', async (name, hint) => {
    const { trace, inquiry } = await ask(name, LATE);
    expect(renderHistories(trace, inquiry, { color: false })).toBe(
      `Nothing read or wrote \`${name}\` in this run.\n${hint}\n`,
    );
  });
});

describe('folding', () => {
  test('puts the odd object first, although all have ids of their own', async () => {
    const { inquiry, events } = await ask(
      'id',
      `class A { constructor(id) { this.id = id } }
      const all = Array.from({ length: 600 }, (_, id) => new A(id));
      all[499].id = undefined;
      for (const { id } of all);`,
    );
    expect(inquiry.histories.map(({ count }) => count)).toEqual([1, 599]);
    expect(events[0]).toEqual(['write 499 @1', 'write undefined @3', 'read undefined @4']);
  });

  test('keeps a loop short, and knows its last value', async () => {
    const { events, answer } = await ask(
      'n',
      'class A { n = 0 }; const a = new A;\nfor (let i = 0; i < 9000; i++) a.n++',
    );
    expect(events).toEqual([
      ['declare 0 @1', 'read 0 @2', 'write 1 @2', 'read 1 @2 x8999', 'write 2 @2 x8999'],
    ]);
    expect(answer).toContain('overwrote `A.n` 9,000 times, last with `9000`');
  });

  test('stays flat when every object has another history, and keeps the first event of a kind', async () => {
    const writes = Array.from(
      { length: 14 },
      (_, bit) => `if (i >> ${bit} & 1) a.x = ${bit};`,
    ).join('\n');
    const program = (count: number) => `class A {}
      for (let i = 1; i <= ${count}; i++) { const a = new A;\n${writes}
      if (i === ${count}) a.x = null }`;
    const [few, many] = [await ask('x', program(1600)), await ask('x', program(16000))];
    const { histories, dropped } = many.trace.followed!;
    expect(histories.length).toBeLessThan(few.trace.followed!.histories.length * 1.2);
    expect(histories.reduce((sum, { count }) => sum + count, dropped!)).toBe(16000);
    expect(many.events[0]!.at(-1)).toBe('write null @17');
  });

  test('joins the histories of several processes, through a file and a selection', async () => {
    const [one, other] = [await ask('cache', LATE), await ask('cache', `${LATE}tags.start();`)];
    const merged = parseTrace(JSON.stringify(mergeTraces([other.trace, one.trace, one.trace])));
    const { histories } = inquire(selectClasses(merged, ['Tags']), 'Tags.cache');
    expect(histories.map(({ count, events }) => [count, events.map(({ at }) => at!.line)])).toEqual(
      [
        [1, [2, 4, 3]],
        [2, [2, 4]],
      ],
    );
    merged.followed!.histories[0]!.events[0]!.site = 9999;
    expect(() => parseTrace(JSON.stringify(merged))).toThrow(
      'followed.histories[0].events[0].site',
    );
  });
});

describe('values', () => {
  const make = `const make = () => ['hunter', 2, 'Xq9', 'zz'].join('');`;
  test.each([
    ['password', 'class A {}; const a = new A; a.password = make(); log(a.password)'],
    [
      'value',
      'const password = {}; password.value = make(); const other = password; log(other.value)',
    ],
    ['value', "const entry = { name: 'db_password' }; entry.value = make()"],
    ['settings', 'class A { settings = { token: make() } }; new A'],
    ['password', 'let password; for (let i = 0; i < 9; i++) password = make() + i'],
  ])('are masked when following %s', async (name, source) => {
    const { trace } = await ask(name, make + source);
    expect(trace.followed!.histories).not.toEqual([]);
    expect(JSON.stringify(trace)).not.toContain('hunter2');
  });

  test('are only types if asked', async () => {
    const { events } = await ask('x', 'class A { x = 7 }; new A().x = ["a"]', { values: 'types' });
    expect(events).toEqual([['declare number @1', 'write Array @1']]);
  });
});

test('an ordinary trace tells what it has, and the command for the rest', async () => {
  const { trace } = await ask(undefined, 'class A { y = this.x;\nx = 1 }\nnew A().x = 2');
  trace.run.command = '-- npm test';
  const text = renderHistories(trace, inquire(trace, 'A.x'), { color: false });
  expect(text).toContain(
    '`A.x` was `undefined` when the initializer of `A.y` read it (main.js:1).',
  );
  expect(text).toContain('`initrace why A.x -- npm test`');
});
