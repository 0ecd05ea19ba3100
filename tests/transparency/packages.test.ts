/** Real packages in real use: the output is the same traced, and there is no false alarm. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyze, parseTrace } from '../../tracer/index.ts';
import { initrace, makeProject, node, root } from '../support/project.ts';

const programs = [
  // Three helpers throw for want of their argument, which is not about order.
  { file: 'three.mjs', packages: ['three'], traced: 'Object3D' },
  { file: 'rxjs.cjs', packages: ['rxjs'], traced: 'Subscription' },
  { file: 'mobx.mjs', packages: ['mobx'], traced: 'Atom' },
  {
    file: 'lit.mjs',
    packages: ['lit', 'lit-element', 'lit-html', '@lit/reactive-element'],
    traced: 'WideCard',
  },
  {
    file: 'backbone.cjs',
    packages: ['backbone', 'underscore'],
    traced: 'Collection',
    // This map names a file that the package does not ship.
    notes: [expect.stringContaining('underscore-node-f.cjs cannot be used')],
  },
  { file: 'markdown-it.mjs', packages: ['markdown-it', 'linkify-it'], traced: 'Token' },
  { file: 'yaml.cjs', packages: ['yaml'], traced: 'NodeBase' },
];

test.each(programs)('$file', async ({ file, packages, traced, notes = [] }) => {
  const project = makeProject(
    { [file]: readFileSync(join(root, 'tests/fixtures/packages', file)) },
    packages,
  );
  const plain = await node(project, file);
  expect(plain.exitCode, plain.stderr).toBe(0);
  const includes = packages.flatMap((name) => ['--include', name]);
  const run = await initrace(project, 'run', '--out', 'trace.json', ...includes, file);
  expect([run.stdout, run.exitCode], run.stderr).toEqual([plain.stdout, 0]);

  const trace = parseTrace(readFileSync(join(project, 'trace.json')));
  const links = trace.classes.flatMap(({ chain }) => chain);
  expect(links.filter(({ site }) => site !== undefined).map(({ name }) => name)).toContain(traced);
  expect(trace.files.some(({ path }) => path.includes('node_modules/'))).toBe(true);
  expect(trace.run.notes ?? []).toEqual(notes);
  expect(
    analyze(trace).findings.map(({ kind, className, field }) => `${kind} ${className} ${field}`),
  ).toEqual([]);
});
