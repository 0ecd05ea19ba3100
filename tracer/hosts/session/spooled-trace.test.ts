import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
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
  const path = (name) => join(folder, `${name}.json`);
  return {
    texts: () =>
      readdirSync(folder).flatMap((name) => (name.endsWith('.text') ? join(folder, name) : [])),
    write: (name, trace) => writeSpooledTrace(path(name), trace),
    read: (name) => readSpooledTrace(path(name), new Map()),
  };
}

test('each trace reads back whole, and a text is written once for all of them', () => {
  const spool = makeSpool();
  const saves = [[], ['é𝒳'], ['é𝒳', '', 'half \ud800'], ['\uFEFFedited', 'é𝒳']];
  saves.forEach((texts, name) => spool.write(name, withTexts(...texts)));
  saves.forEach((texts, name) => expect(spool.read(name)).toEqual(withTexts(...texts)));
  const texts = spool.texts();
  expect(texts.map((path) => readFileSync(path, 'utf8')).sort()).toEqual([
    '',
    'é𝒳',
    '\uFEFFedited',
  ]);
  expect(statSync(texts[0]).mode & 0o777).toBe(0o600);
});

test('a text that was cut short is an error, until another process writes it', () => {
  const spool = makeSpool();
  const trace = withTexts('class A {}');
  spool.write('a', trace);
  truncateSync(spool.texts()[0], 3);
  expect(() => spool.read('a')).toThrow('cut short');
  makeSpool().write('a', trace);
  spool.write('b', trace);
  expect(spool.read('a')).toEqual(trace);
});
