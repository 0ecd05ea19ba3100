/** The cases that need a process, traced by the real CLI. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { analyze, parseTrace } from '../../tracer/index.ts';
import { initrace, makeProject } from '../support/project.ts';
import { caseFolders, expectAsMarked } from './case-folders.ts';

test.each(caseFolders.filter(({ needsProcess }) => needsProcess))('$name', async ({ files }) => {
  const project = makeProject({
    'package.json': { type: 'module' },
    'tsconfig.json': { compilerOptions: { target: 'ES2022', module: 'NodeNext', strict: true } },
    ...files,
  });
  const main = Object.keys(files).find((file) => file.startsWith('main.'))!;
  const flags = files.args?.trim().split(/\s+/) ?? [];
  const outcome = await initrace(project, 'run', '--out', 'trace.json', ...flags, main);
  const { findings } = analyze(parseTrace(readFileSync(join(project, 'trace.json'))));
  expectAsMarked(files, { ...outcome, findings });
});
