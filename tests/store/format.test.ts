import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { generateSchema, SCHEMA_FILE } from '../../scripts/trace-schema.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { traceSamples } from './sample-traces.ts';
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

test('the schema refuses a fractional index', () => {
  const trace = smallTrace();
  expect(validate(trace)).toBe(true);
  trace.sites[0].file = 0.5;
  expect(validate(trace)).toBe(false);
});
