import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyStory } from '../../tests/embed/stories.ts';
import { traceSource } from '../../tests/support/trace-source.ts';
import { everything, findingsOf, focusesOn, unfold } from './focus.ts';
import { applyFocus, foldLabel, isFolded } from './folds.ts';

const options = { seed: 16, numRuns: 150 };
const allFocuses = (story) => [...focusesOn(story, findingsOf(story))];
const labelsOf = (story) => story.spans.map(({ label }) => label);
const lanesOf = (story) => story.lanes.filter(({ hidden }) => !hidden).map(({ name }) => name);

test('every focus shows both halves of its findings, and its folds hold exactly the hidden steps', () => {
  fc.assert(
    fc.property(anyStory, ({ story }) => {
      for (const focus of allFocuses(story)) {
        const folded = applyFocus(story, focus);
        for (const { step, otherStep = step } of story.marks)
          expect([focus.steps[step], focus.steps[otherStep]]).toEqual([1, 1]);
        expect(story.steps.map((_, step) => Number(!isFolded(folded, step)))).toEqual([
          ...focus.steps,
        ]);
        const strays = folded.spans.filter(({ parent, start, end }) => {
          const around = folded.spans[parent];
          return around && (around.kind === 'fold' || start <= around.start || end > around.end);
        });
        expect(strays).toEqual([]);
      }
    }),
    options,
  );
});

test('opening folds one by one ends with everything', () => {
  fc.assert(
    fc.property(anyStory, ({ story }) => {
      let focus = allFocuses(story).at(-1);
      for (let clicks = 0; clicks < story.steps.length; clicks++) {
        const fold = applyFocus(story, focus).spans.find(({ kind }) => kind === 'fold');
        if (fold) focus = unfold(story, focus, fold.start, fold.end);
      }
      expect(focus.steps).toEqual(everything(story).steps);
    }),
    options,
  );
});

const LIBRARY = `class Root { constructor() { this.id = 1; this.tags = []; this.prepare(); } prepare() { this.start(); } start() { this.hook(); } hook() {} }
class Shape extends Root { constructor() { super(); this.sides = 0; } }
class Part { size = 1; }`;
const MAIN = `class Own extends Shape {
  part = new Part();
  name = 'own';
  hook() { this.title = 'the ' + this.name; }
}
new Own();`;

test('a library’s bases share a lane, with only the way in and the function that calls back', () => {
  const story = traceSource({ 'node_modules/lib/index.js': LIBRARY, 'main.ts': MAIN }).story();
  const [focus] = allFocuses(story);
  const folded = applyFocus(story, focus);
  expect(lanesOf(folded)).toEqual(['Shape', 'Own', 'other code']);
  expect(folded.lanes[1].bases).toEqual(['Root']);
  const inLibrary = folded.spans.filter(({ lane }) => lane === 1).map(({ label }) => label);
  expect(inLibrary).toEqual([
    'constructor',
    'sets id, tags, prepare() · 6 steps',
    'Root.start()',
    'sets sides · 3 steps',
  ]);

  const { start, end } = folded.spans.find(({ kind }) => kind === 'fold');
  expect(lanesOf(applyFocus(story, unfold(story, focus, start, end))).slice(0, 2)).toEqual([
    'Root',
    'Shape',
  ]);
});

test('the barest focus leaves out classes that only pass super() on, and the middle of a long call chain', () => {
  const between = [1, 2, 3, 4].map((n) => `class C${n} extends C${n - 1} { f${n} = ${n}; }`);
  const calls = [1, 2, 3, 4, 5].map((n) => `m${n}() { return this.m${n + 1}(); }`);
  const story =
    traceSource(`class C0 { constructor() { this.text = this.m1(); } ${calls.join(' ')} }
    ${between.join('\n')}
    class Leaf extends C4 { name = 'leaf'; m6() { return 'a ' + this.name; } }
    new Leaf();`).story();
  const folded = applyFocus(story, allFocuses(story).at(-1));
  expect(lanesOf(folded)).toEqual(['C0', 'Leaf']);
  expect(labelsOf(folded).filter((label) => /^m\d\(\)$/.test(label))).toEqual([
    'm1()',
    'm5()',
    'm6()',
  ]);
  expect(labelsOf(folded)).toContainEqual(expect.stringMatching(/^C4 constructor, C3 constructor/));
});

test('a fold’s label says as much as fits', () => {
  const fold = { start: 3, end: 42, deeds: ['new Box', 'sets id', 'name'] };
  expect([0, 12, 24, 60].map((length) => foldLabel(fold, length))).toEqual([
    '40 steps',
    'new Box, …',
    'new Box, … · 40 steps',
    'new Box, sets id, name · 40 steps',
  ]);
});

test('an overflow shows its throw, and not the constructions on the way there', () => {
  const story = traceSource('class A { next = new A(); } try { new A(); } catch {}').story();
  for (const focus of allFocuses(story)) {
    const shown = story.steps.filter((_, step) => focus.steps[step]);
    expect(shown.length).toBeLessThan(15);
    expect(shown.at(-1).kind).toBe('throw');
  }
});
