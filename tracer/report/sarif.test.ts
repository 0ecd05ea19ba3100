import { createRequire } from 'node:module';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import { expect, test } from 'vitest';
import { traceSource, VIRTUAL_CALL } from '../../tests/support/trace-source.ts';
import { renderSarif } from './sarif.ts';

const schema = createRequire(import.meta.url)(
  '@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json',
);
// One of the schema's patterns is not valid in Unicode mode.
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);

function sarifOf(source: string | Record<string, string>) {
  const { trace, analysis } = traceSource(source);
  const log = JSON.parse(renderSarif(trace, analysis, '1.2.3'));
  validate(log);
  expect(validate.errors).toBeNull();
  return log;
}

test('a finding becomes a result with its rule, its other half and its calls', () => {
  const [run] = sarifOf({ 'src/my réport #1.ts': VIRTUAL_CALL }).runs;
  const [result] = run.results;
  expect(run.tool.driver.rules[result.ruleIndex].id).toBe('read-before-init');
  expect(result.locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: 'src/my%20r%C3%A9port%20%231.ts' },
    region: { startLine: 11 },
  });
  expect(result.relatedLocations[0].physicalLocation.region.startLine).toBe(9);
  expect(result.codeFlows[0].threadFlows[0].locations.length).toBeGreaterThan(2);
});

test('findings outside any construction, and warnings, validate too', () => {
  const [run] = sarifOf(`try { class Early extends Late {} } catch {} class Late {}
    class A { size = 1; constructor() { this.copy = this.size; } } class B extends A { size = 2; } new B();`).runs;
  expect(run.results.map(({ ruleId, level }) => `${level} ${ruleId}`)).toEqual([
    'error class-before-init',
    'warning stale-read',
  ]);
});

test('a run that traced nothing is not a success', () => {
  const [run] = sarifOf('1;').runs;
  expect(run.invocations).toMatchObject([
    { executionSuccessful: false, toolExecutionNotifications: [{ level: 'error' }] },
  ]);
});

test('the schema rejects what is not SARIF', () => {
  const log = sarifOf(VIRTUAL_CALL);
  log.runs[0].results[0].level = 'fatal';
  expect(validate(log)).toBe(false);
});

test('the message links to the other half, and has no placeholder', () => {
  const [{ message, relatedLocations }] = sarifOf(VIRTUAL_CALL.replace("'north'", "'{0}[x]'"))
    .runs[0].results;
  expect(message.text).toMatch(/\[.*\{\{0\}\}\\\[x\\\].*\]\(1\)/);
  expect(message.text.replace(/\{\{|\}\}/g, '')).not.toMatch(/[{}]/);
  expect(relatedLocations).toMatchObject([{ id: 1 }]);
});
