/** The programs of tests/cases, read and not run. */
import { expect, test } from 'vitest';
import { openProject } from '../../tracer/hosts/predict/project.ts';
import { analyze, parseTrace } from '../../tracer/index.ts';
import { caseFolders, expectAsMarked } from '../findings/case-folders.ts';
import { makeProject } from '../support/project.ts';

/** These need what happens after construction, or inside code whose source is not at hand. */
const NEED_A_RUN = [
  'another-service-not-started',
  'async-open-in-constructor',
  'environment-loaded-too-late',
  'game-var-in-callback',
  'hydrated-private-field',
  'hydrated-without-initializers',
  'lazy-stream-skips-constructor',
  'lifecycle-hook-too-early',
  'listener-outlives-failed-construction',
  'null-until-connected',
  'window-variable-used-before-ready',
];

test.each(caseFolders)('$name', ({ name, files }) => {
  const root = makeProject({
    'package.json': { type: 'module' },
    'tsconfig.json': { compilerOptions: { target: 'ES2022', module: 'NodeNext' } },
    ...files,
  });
  const include = files.args?.match(/--include (\S+)/)?.slice(1);
  const trace = openProject({ root, include }).predict();
  const { findings } = analyze(parseTrace(JSON.stringify(trace)));
  if (NEED_A_RUN.includes(name)) expect(findings).toEqual([]);
  else expectAsMarked(files, { ...JSON.parse(files['plain.json']), findings });
});
