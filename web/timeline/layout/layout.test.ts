import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyStory, storyFrom } from '../../../tests/embed/stories.ts';
import { findingsOf, focusesOn, unfold } from '../../../tracer/story/focus.ts';
import { codeWidth } from '../text.ts';
import { fittingPlan } from './fitting.ts';
import { layoutPlan, layoutTimeline } from './layout.ts';
import { BAR_PADDING, FOLD_WIDTH, VALUE_OFFSET, VALUE_SIZE } from './metrics.ts';
import { planTimeline } from './plan.ts';
import { neighbourOf, stepNearest } from './search.ts';

const options = { seed: 6, numRuns: 200 };
const overlap = (a, b) =>
  a.x < b.x + b.width - 0.01 &&
  b.x < a.x + a.width - 0.01 &&
  a.y < b.y + b.height &&
  b.y < a.y + a.height;

const focusOf = (story, level) => {
  const all = [...focusesOn(story, findingsOf(story))];
  return all[level % all.length];
};

test('in any focus, at any zoom and width, no label or callout lies on another', () => {
  const zoom = fc.constantFrom(0.05, 0.5, 1, 3);
  const room = fc.constantFrom(320, 800, undefined);
  fc.assert(
    fc.property(anyStory, zoom, room, fc.nat(), ({ story, findings }, zoom, room, level) => {
      const layout = layoutPlan(planTimeline(story, findings, focusOf(story, level)), {
        zoom,
        room,
      });
      const labels = layout.spans.map((box) => ({ ...box, width: box.labelEnd - box.x }));
      const boxes = [...labels, ...layout.callouts];
      const clashes = boxes.filter((a, i) => boxes.slice(0, i).some((b) => overlap(a, b)));
      expect(clashes).toEqual([]);
      const outside = boxes.filter(
        ({ x, y, width, height }) =>
          x < 0 || x + width > layout.width || y + height > layout.height,
      );
      expect(outside).toEqual([]);
      expect(layout.stepX).toEqual(layout.stepX.toSorted((a, b) => a - b));
    }),
    options,
  );
});

test('at zoom 1, every label and value fits, and every step lies in its span', () => {
  fc.assert(
    fc.property(anyStory, ({ story, findings }) => {
      const layout = layoutTimeline(story, findings);
      for (const { x, labelEnd, label, foldable } of layout.spans) {
        const needed = codeWidth(label) + 2 * BAR_PADDING + (foldable ? FOLD_WIDTH : 0);
        expect(labelEnd - x + 0.01).toBeGreaterThan(needed);
      }
      for (const { value, width } of layout.lifelines.flatMap((row) => row.stretches)) {
        if (value)
          expect(width + 0.01).toBeGreaterThan(codeWidth(value, VALUE_SIZE) + 2 * VALUE_OFFSET);
      }
      story.steps.forEach(({ span }, step) => {
        const { x, width } = layout.spans[span];
        expect(layout.stepX[step] > x && layout.stepX[step] < x + width).toBe(true);
      });
    }),
    options,
  );
});

test('any step can be unfolded to, and then found where it is drawn', () => {
  fc.assert(
    fc.property(anyStory, fc.nat(), fc.nat(), ({ story, findings }, any, level) => {
      const step = any % story.steps.length;
      const focus = unfold(story, focusOf(story, level), step);
      const layout = layoutPlan(planTimeline(story, findings, focus));
      expect(stepNearest(layout, layout.stepX[step] + 2)).toBe(step);
    }),
    options,
  );
});

const library = storyFrom([
  { open: 'super', lane: 2, label: 'super()' },
  { open: 'constructor', lane: 1, label: 'constructor', folded: true },
  { open: 'super', lane: 1, label: 'super()' },
  { open: 'constructor', lane: 0, label: 'constructor' },
  { close: true },
  { close: true },
  ...[0, 1, 2, 3].map((write) => ({ write, value: '1' })),
  { close: true },
  { open: 'call', lane: 2, label: 'hook()' },
  { read: 5, early: true },
  { close: true },
  { close: true },
  { write: 5, value: '"late"' },
]);

test('the fields that only folded steps touch share a row, and stepping passes over those steps', () => {
  const { story, findings } = library;
  const layout = layoutPlan(fittingPlan(story, findings, [0]));
  expect(layout.lifelines.map(({ name }) => name)).toEqual(['f', '5 more']);
  expect([neighbourOf(layout, 2, 1), neighbourOf(layout, 9, -1)]).toEqual([9, 2]);
  expect(layoutTimeline(story, findings).lifelines.map(({ name }) => name)).toEqual([...'fabcde']);
});

test('the base is on top, and an early read is joined to the later write', () => {
  const { lanes, marks, lifelines, callouts } = layoutTimeline(library.story, library.findings);
  expect(lanes.toSorted((a, b) => a.y - b.y).map(({ name }) => name)).toEqual([
    'Root',
    'Middle',
    'Leaf',
  ]);
  const [absent, set] = lifelines[0].stretches;
  expect([absent.state, set.state]).toEqual(['absent', 'set']);
  expect(marks).toMatchObject([{ y: lifelines[0].y, other: { x: set.x, y: lifelines[0].y } }]);
  expect(marks[0].x).toBeLessThan(set.x);
  expect(callouts.map(({ target }) => target.x)).toEqual([marks[0].x, set.x]);
});

test('thousands of members share a last row, which names them', () => {
  const { story, findings } = storyFrom([{ write: 0, value: '1' }]);
  story.lifelines = Array.from({ length: 5000 }, (_, index) => ({
    ...story.lifelines[0],
    name: `key${index}`,
  }));
  const { lifelines } = layoutTimeline(story, findings);
  expect(lifelines).toHaveLength(201);
  expect(lifelines.at(-1).name).toBe('4,800 more');
  expect(lifelines.at(-1).stretches.at(-1).value).toMatch(/^key200, .*key4999$/);
});
