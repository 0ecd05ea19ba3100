import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { storyFrom } from '../../../tests/embed/stories.ts';
import { layoutTimeline } from '../layout/layout.ts';
import { createSvg, drawTimeline } from './draw.ts';

const calls = (count) =>
  storyFrom(
    Array.from({ length: count }, (_, index) => [
      { open: 'call', lane: index % 3, label: `aMethodWithALongName${index}()` },
      { read: index % 6 },
      { write: index % 6, value: String(index) },
      { close: true },
    ]).flat(),
  );

function draw({ story, findings }, zoom?: number) {
  const whole = layoutTimeline(story, findings);
  const layout = layoutTimeline(story, findings, { zoom: zoom ?? 1000 / whole.width });
  const svg = createSvg(parseHTML('<html></html>').document);
  const drawing = drawTimeline(svg, layout, {
    viewport: { x: (layout.width - 1000) / 2, width: 1000 },
  });
  return { svg: svg.node(), drawing };
}

const shapesIn = ({ svg }) => svg.querySelectorAll('*').length;

test.each([1, undefined])('ten times the steps need no more shapes, at zoom %s', (zoom) => {
  const few = shapesIn(draw(calls(3_300), zoom));
  expect(few).toBeGreaterThan(100);
  expect(shapesIn(draw(calls(33_000), zoom))).toBeLessThan(few * 1.2);
});

test('moving the current step changes only the cursor', () => {
  const { svg, drawing } = draw(calls(5), 1);
  const others = () => [...svg.querySelectorAll('*')].filter((node) => !node.closest('.it-cursor'));
  const before = others();
  drawing.setStep(2);
  drawing.setStep(7);
  expect(others().every((node, index) => node === before[index])).toBe(true);
  expect([...svg.querySelectorAll('.it-tag-text')].map((node) => node.textContent)).toEqual(['8']);
});

test('a label that is cut can be read in its tooltip', () => {
  const { svg } = draw(calls(12));
  const labels = [...svg.querySelectorAll('.it-label')].map((node) => node.textContent);
  expect(labels.filter((label) => label.endsWith('…'))).toHaveLength(12);
  const tips = [...svg.querySelectorAll('.it-bar title')].map((node) => node.textContent);
  expect(tips).toContain('aMethodWithALongName11(): enter.');
});
