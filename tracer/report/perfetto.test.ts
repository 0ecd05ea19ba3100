import { expect, test } from 'vitest';
import { traceSource, VIRTUAL_CALL } from '../../tests/support/trace-source.ts';
import { renderPerfetto } from './perfetto.ts';

function render() {
  const { story, analysis } = traceSource(VIRTUAL_CALL);
  return renderPerfetto(story(), analysis);
}

test('lanes and fields are tracks, and a finding is a flow from the read to the write', () => {
  const events = JSON.parse(render()).traceEvents;
  const tracks = new Map(
    events.filter(({ name }) => name === 'thread_name').map(({ tid, args }) => [tid, args.name]),
  );
  expect([...tracks.values()]).toEqual(['Report', 'SalesReport', 'heading', 'region']);
  const slices = events.filter(({ ph }) => ph === 'X');
  expect(slices.filter(({ tid }) => tracks.get(tid) === 'heading').map(({ name }) => name)).toEqual(
    ['declared, unset', '"[sales undefined]"'],
  );
  const enclosing = ({ tid, ts }) =>
    slices.findLast((slice) => slice.tid === tid && slice.ts <= ts && ts < slice.ts + slice.dur)
      .name;
  expect(events.filter(({ ph }) => ph === 's' || ph === 'f').map(enclosing)).toEqual([
    'title()',
    'region = …',
  ]);
});

test('slices on one track nest, as the format demands', () => {
  const slices = JSON.parse(render()).traceEvents.filter(({ ph }) => ph === 'X');
  const crossing = slices.filter((a) =>
    slices.some(
      (b) => a.tid === b.tid && a.ts < b.ts && b.ts < a.ts + a.dur && a.ts + a.dur < b.ts + b.dur,
    ),
  );
  expect(slices.length).toBeGreaterThan(6);
  expect(crossing).toEqual([]);
});

test('the same program gives the same bytes', () => {
  expect(render()).toBe(render());
});
