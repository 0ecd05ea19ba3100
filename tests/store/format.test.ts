import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { generateSchema, SCHEMA_FILE } from '../../scripts/trace-schema.ts';
import { analyze } from '../../tracer/analysis/analyze.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { initrace, root } from '../support/project.ts';
import { traceSource } from '../support/trace-source.ts';
import { fixture, traceSamples } from './sample-traces.ts';
import { smallTrace } from './small-trace.ts';

const schema = readFileSync(SCHEMA_FILE, 'utf8');
const validate = new Ajv().compile(JSON.parse(schema));

test('the schema is up to date (npm run schema)', () => {
  expect(schema).toBe(generateSchema());
});

test('real traces match the schema, and reading them drops nothing', async () => {
  const traces = await traceSamples();
  expect(traces.length).toBeGreaterThan(15);
  for (const trace of traces) {
    validate(trace);
    expect(validate.errors).toBeNull();
    expect(parseTrace(trace)).toEqual(trace);
  }
});

test('a trace that was written in format version 1 opens whole', async () => {
  const stored = JSON.parse(readFileSync(fixture, 'utf8'));
  expect(parseTrace(readFileSync(fixture))).toMatchObject({ ...stored, version: 3 });

  const { stdout } = await initrace(root, 'report', fixture, '--format', 'json');
  expect(JSON.parse(stdout).findings).toMatchObject([
    { kind: 'read-before-init', field: 'fuel', at: { file: 'main.ts', line: 5 }, count: 3 },
    { kind: 'write-clobbered', field: 'label', at: { line: 38 }, count: 3 },
    { kind: 'class-before-init', at: { line: 53 }, count: 1 },
    { kind: 'leaked-this', at: { line: 22 }, count: 1 },
  ]);
  expect(await initrace(root, 'export', fixture, '--format', 'svg')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('EventTarget'),
  });
});

test('a trace that was written in format version 2 opens whole', async () => {
  const file = fixture.replace('version-1', 'version-2');
  const stored = JSON.parse(readFileSync(file, 'utf8'));
  expect(parseTrace(readFileSync(file))).toMatchObject({ ...stored, version: 3 });
  const { stdout } = await initrace(root, 'report', file, '--format', 'json');
  expect(
    JSON.parse(stdout)
      .findings.map(({ kind, at }) => `${kind} ${at.line}`)
      .sort(),
  ).toEqual(['prototype-replaced 5', 'read-before-ready 20', 'variable-before-init 4']);
});

test('version 2 did not say that a function is empty, and its upgrade does', () => {
  const { trace } = traceSource(`class A { constructor() { this.reset(); } }
    class B extends A { done = () => {}; reset() { this.done = () => {}; } } new B();`);
  const sites = trace.sites.map((site) => ({ ...site, valueName: undefined }));
  expect(analyze({ ...trace, sites }).findings).toHaveLength(1);
  expect(analyze(parseTrace({ ...trace, sites, version: 2 })).findings).toEqual([]);
});

test('a trace that was written in format version 3 opens whole', async () => {
  const file = fixture.replace('version-1', 'version-3');
  expect(parseTrace(readFileSync(file))).toEqual(JSON.parse(readFileSync(file, 'utf8')));
  const { stdout } = await initrace(root, 'report', file, '--format', 'short');
  expect(stdout.match(/^main.ts:\d+|(error|warning) [\w-]+/gm)!.join(' ')).toBe(
    'main.ts:13 error read-before-init main.ts:20 error read-before-init main.ts:24 warning variable-before-init',
  );
  const history = await initrace(root, 'report', file, '--member', 'Sales.region');
  expect(history.stdout).toContain('"south"');
});

test('the schema refuses a fractional index', () => {
  const trace = smallTrace();
  expect(validate(trace)).toBe(true);
  trace.sites[0].file = 0.5;
  expect(validate(trace)).toBe(false);
});
