import { expect, test } from 'vitest';
import { smallTrace } from '../../tests/store/small-trace.ts';
import { parseTrace } from './parse.ts';
import { selectClasses } from './select.ts';

const select = (trace, ...names: string[]) => parseTrace(selectClasses(trace, names));
const constructed = (trace) => trace.constructions.map((each) => trace.classes[each.class].name);

test('no names select everything', () => {
  expect(select(smallTrace())).toEqual(smallTrace());
});

test('keeps a nested construction that touches the selected object', () => {
  expect(select(smallTrace(), 'Panel')).toEqual(smallTrace());
});

test('drops a nested construction that keeps to itself, unless it threw', () => {
  const trace = smallTrace();
  trace.constructions[1].steps[1].object = 1;
  expect(constructed(select(trace, 'Panel'))).toEqual(['Panel']);
  expect(constructed(select(trace, 'Panel', 'Button'))).toEqual(['Panel', 'Button']);
  trace.constructions[1].outcome = 'threw';
  expect(constructed(select(trace, 'Panel'))).toEqual(['Panel', 'Button']);
});

test('lifts a selected construction out of its parent', () => {
  const trace = smallTrace();
  trace.constructions[1].steps.push({ op: 'enter', site: 5, object: 0 }, { op: 'exit' });
  const selected = select(trace, 'Button');
  expect(constructed(selected)).toEqual(['Button']);
  expect(selected.constructions[0].parent).toBeUndefined();
  expect(selected.constructions[0].steps.slice(1)).toEqual([
    { op: 'exit' },
    { op: 'enter', site: 5 },
    { op: 'exit' },
  ]);
});

test('a base selects its subclasses', () => {
  const trace = smallTrace();
  trace.classes[1].chain.unshift({ name: 'Widget' });
  expect(constructed(select(trace, 'Widget'))).toEqual(['Button']);
});

test('keeps the faults in a selected class', () => {
  const trace = smallTrace();
  trace.faults = [2, 6].map((site) => ({ site, found: 'undefined', count: 1 }));
  trace.constructions[1].steps.push({ op: 'fault', fault: 1 });
  const selected = select(trace, 'Button');
  expect(selected.faults).toEqual([trace.faults[1]]);
  expect(selected.constructions[0].steps.at(-1)).toEqual({ op: 'fault', fault: 0 });
});

test('says which name matched nothing', () => {
  expect(select(smallTrace(), 'Panel', 'Pannel').run.notes).toEqual([
    '--class Pannel matches no class that this run constructed.',
  ]);
});
