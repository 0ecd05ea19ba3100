import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { smallTrace } from '../tests/store/small-trace.ts';
import { makeProject } from '../tests/support/project.ts';
import { newRunId } from '../tracer/trace/run-id.ts';
import { createListing } from './listing.ts';
import { openStore } from './store.ts';

test('of 10,000 runs, reads only those on the page, and only once', async () => {
  const dir = makeProject({});
  const json = JSON.stringify(smallTrace());
  const ids = Array.from({ length: 10_000 }, newRunId).reverse();
  for (const id of ids) writeFileSync(join(dir, `${id}.json`), json);
  const store = openStore(dir);
  const read = vi.spyOn(store, 'read');
  const listRuns = createListing(store);

  const first = await listRuns(20);
  const second = await listRuns(20, first.next);
  expect(await listRuns(20)).toEqual(first);
  expect([...first.runs, ...second.runs].map((run) => run.id)).toEqual(ids.slice(0, 40));
  expect(read.mock.calls.flat()).toEqual(ids.slice(0, 40));
});
