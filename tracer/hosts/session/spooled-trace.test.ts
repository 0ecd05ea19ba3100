import { mkdtempSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parseTrace } from '../../trace/parse.ts';
import { readSpooledTrace, writeSpooledTrace } from './spooled-trace.ts';

const fixture = parseTrace(readFileSync('tests/fixtures/traces/version-2.json'));
const withTexts = (...texts) => ({
  ...fixture,
  files: texts.map((text) => ({ path: 'a.js', text })),
});

function makeSpool() {
  const folder = mkdtempSync(join(tmpdir(), 'spooled-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [path, texts] = [join(folder, 'a.json'), join(folder, 'a.texts')];
  const read = new Map();
  return {
    texts,
    write: (trace) => writeSpooledTrace(path, trace, texts),
    read: () => readSpooledTrace(path, read),
  };
}

test('each save reads back whole, and a text is written only once', () => {
  const spool = makeSpool();
  const saves = [[], ['é𝒳'], ['é𝒳', '', 'half \ud800'], ['edited', 'é𝒳']];
  for (const trace of saves.map((texts) => withTexts(...texts))) {
    spool.write(trace);
    expect(spool.read()).toEqual(trace);
  }
  expect(readFileSync(spool.texts, 'utf8')).toBe('é𝒳edited');
  expect(statSync(spool.texts).mode & 0o777).toBe(0o600);
});

test('texts that were cut short are an error until the next save', () => {
  const spool = makeSpool();
  const trace = withTexts('class A {}');
  spool.write(trace);
  truncateSync(spool.texts, 3);
  expect(spool.read).toThrow('cut short');
  spool.write(trace);
  expect(spool.read()).toEqual(trace);
});
