import { expect, test } from 'vitest';
import { smallTrace } from '../../tests/store/small-trace.ts';
import { mergeTraces } from './merge.ts';
import { parseTrace } from './parse.ts';

const merge = (traces, run?) => parseTrace(mergeTraces(traces, run));

/** The same trace with its sites in reverse order, as another process might number them. */
function renumbered() {
  const last = smallTrace().sites.length - 1;
  const trace = JSON.parse(JSON.stringify(smallTrace()), (key, value) => {
    if (key === 'members') return value.map((index) => last - index);
    return key === 'site' || key === 'owner' ? last - value : value;
  });
  trace.sites.reverse();
  return trace;
}

test('one trace stays as it is, and none give an empty trace', () => {
  expect(merge([smallTrace()])).toEqual(smallTrace());
  expect(merge([], { title: 'idle' })).toMatchObject({ run: { title: 'idle' }, constructions: [] });
});

test('shares files, sites and classes, and moves the links between constructions', () => {
  const { files, sites, classes, constructions } = smallTrace();
  const merged = merge([smallTrace(), renumbered()]);
  expect(merged).toMatchObject({ files, sites, classes });
  expect(merged.constructions.slice(0, 2)).toEqual(constructions);
  expect(merged.constructions[2].steps[2]).toEqual({ op: 'construct', construction: 3 });
  expect(merged.constructions[3]).toMatchObject({ parent: 2, class: 1 });
  expect(merged.constructions[3].steps[1]).toMatchObject({ op: 'read', site: 6, object: 2 });
});

test('keeps both texts of a file that changed between the runs', () => {
  const edited = smallTrace();
  edited.files[0].text += '// edited\n';
  const merged = merge([smallTrace(), edited]);
  const read = merged.sites[merged.constructions[3].steps[1].site];
  expect(merged.files[read.file]).toEqual(edited.files[0]);
  expect(merged.sites[read.owner]).toMatchObject({ name: 'Button', file: 1 });
  expect(merged.sites[7].members).toEqual([9, 10]);
  expect(merged.classes[merged.constructions[3].class].chain[0].site).toBe(read.owner);
});

test('a file stays one when the runs masked different parts of it, and gets every mask', () => {
  const traces = ['ab', '•b', 'a•'].map((ending) => {
    const trace = smallTrace();
    trace.files[0].text += ending;
    return trace;
  });
  expect(merge(traces).files.map(({ text }) => text)).toEqual([`${smallTrace().files[0].text}••`]);
});

test('keeps apart the equal classes of one run', () => {
  const trace = smallTrace();
  trace.classes.push(trace.classes[0]);
  expect(merge([trace, trace]).classes).toEqual(trace.classes);
});

test('adds up faults and caps, and leaves its input alone', () => {
  const [first, second] = [smallTrace(), smallTrace()];
  for (const trace of [first, second]) {
    trace.faults.push({ site: 6, found: 'undefined', count: 2 });
    trace.caps.push({ kind: 'steps', limit: 10, dropped: 4 });
    trace.imports.push({ from: 'a.js', to: 'b.js' });
  }
  second.faults.unshift({ site: 5, found: 'uninitialized', count: 1 });
  second.constructions[0].steps.push({ op: 'fault', fault: 0 });
  const before = structuredClone([first, second]);

  const merged = merge([first, second]);
  expect(merged.faults).toEqual([{ site: 6, found: 'undefined', count: 4 }, second.faults[0]]);
  expect(merged.constructions[2].steps.at(-1)).toEqual({ op: 'fault', fault: 1 });
  expect(merged.caps).toEqual([{ kind: 'steps', limit: 10, dropped: 8 }]);
  expect(merged.imports).toEqual(first.imports);
  expect([first, second]).toEqual(before);
});

test('describes the runs together, unless told otherwise', () => {
  const traces = [
    { title: 'a', values: 'types', fields: 'define', exitCode: 0, notes: ['x'] },
    { title: 'b', values: 'preview', fields: 'assign', exitCode: 3, notes: ['x', 'y'] },
  ].map((run) => ({ ...smallTrace(), run }));
  expect(merge(traces).run).toEqual({
    title: 'a, b',
    values: 'preview',
    exitCode: 3,
    notes: ['x', 'y'],
  });
  expect(merge(traces, { title: 'all', exitCode: undefined, notes: ['z'] }).run).toMatchObject({
    title: 'all',
    exitCode: 3,
    notes: ['x', 'y', 'z'],
  });
});
