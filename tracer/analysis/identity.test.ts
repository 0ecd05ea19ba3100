import { expect, test } from 'vitest';
import { traceSource } from '../../tests/support/trace-source.ts';
import { renderText } from '../report/text.ts';
import { mergeTraces } from '../trace/merge.ts';
import { analyze } from './analyze.ts';

const SOURCE = `class Base { constructor() { this.text = this.draw(); } }
class Box extends Base {
  draw() { return [1].map(() => this.width * 2) + ' ' + this.width + ' ' + this.height; }
  width = 1;
  height = 2;
  area = this.depth * 2;
  depth = 3;
}
new Box();`;

test('identities are distinct, and outlast a new layout', () => {
  const { findings } = traceSource(SOURCE).analysis;
  expect(findings.map(({ scope }) => scope)).toEqual([
    'Box.draw',
    'Box.draw',
    'Box.draw',
    'Box.area',
  ]);
  const ids = findings.map(({ id }) => id);
  expect(new Set(ids).size).toBe(4);
  const again = traceSource(`\n// width\n${SOURCE.replaceAll(' + ', ' +\n ')}`).analysis.findings;
  expect(again.map(({ id }) => id)).toEqual(ids);
});

test('what one early call reads is told once, and another mistake apart', () => {
  const { trace, analysis } = traceSource(SOURCE);
  const [first] = analysis.findings;
  expect(analysis.findings.map(({ sameCauseAs }) => sameCauseAs)).toEqual([
    undefined,
    first.id,
    first.id,
    undefined,
  ]);
  const text = renderText(trace, analysis, { color: false });
  expect(text.match(/^error\[/gm)).toHaveLength(2);
  expect(text).toMatch(/2 more findings have the same cause.\n.*`width`.*\n.*`height`/);
  expect(text).toContain('4 errors');
});

test('two files of one name keep their findings apart, with no repository to place them', () => {
  const traces = ['Box', 'Bag'].map((name) => traceSource(SOURCE.replaceAll('Box', name)).trace);
  expect(analyze(mergeTraces(traces)).findings).toHaveLength(8);
});
