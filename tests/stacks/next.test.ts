import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { BUG, earlyRead, readRun, startRun } from '../node/support.ts';
import { nextProject } from './next-project.ts';

const PATIENCE = { timeout: 240_000, interval: 500 };

test("next dev: the server's bugs are found in their own files, also after an edit", async () => {
  const { folder, next } = nextProject({
    'lib/sales.js': `${BUG}export { Sales };`,
    'lib/costs.js': `${BUG.replaceAll('Sales', 'Costs')}export { Costs };`,
    'app/page.jsx': `import { Sales } from '../lib/sales';
      export default function Page() { return <h1>{new Sales().heading}</h1>; }`,
    'app/costs/route.js': `import { NextResponse } from 'next/server';
      import { Costs } from '../../lib/costs';
      export const GET = () => NextResponse.json(new Costs().heading);`,
  });
  vi.stubEnv('NEXT_TELEMETRY_DISABLED', '1');
  vi.stubEnv('NODE_ENV', 'development');
  const job = startRun(folder, '--', 'node', next, 'dev', '--port', '0', '--hostname', '127.0.0.1');
  vi.unstubAllEnvs();
  await job.printed('Ready');
  const origin = /http:\/\/127\.0\.0\.1:\d+/.exec(job.output.stdout)![0];
  const get = async (path: string) => (await fetch(origin + path)).text();

  expect(await get('/')).toContain('<h1>sales undefined</h1>');
  expect(await get('/costs')).toBe('"sales undefined"');

  const file = join(folder, 'lib/sales.js');
  const edited = readFileSync(file, 'utf8').replaceAll('region', 'area').replace('sales ', 'now ');
  writeFileSync(file, `\n${edited}`);
  await vi.waitFor(async () => expect(await get('/')).toContain('<h1>now undefined'), PATIENCE);

  job.pressCtrlC();
  await job.ended;
  const { findings, classes, trace } = readRun(folder);
  expect(findings).toEqual([
    'read-before-init area lib/sales.js:7',
    earlyRead('lib/costs.js'),
    earlyRead('lib/sales.js'),
  ]);
  expect([...new Set(classes)]).toEqual(['Costs', 'Sales']);
  expect(
    trace.files.map(({ path }) => path).filter((path) => !/^(?:app|lib)\//.test(path)),
  ).toEqual([]);
  expect([trace.run.notes ?? [], trace.run.gaps ?? []]).toEqual([[], []]);
});
