import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { smallTrace } from '../../tests/store/small-trace.ts';
import { InputError } from './input-error.ts';
import { parseTrace } from './parse.ts';

function refusal(input: unknown) {
  try {
    parseTrace(input);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  }
  throw new Error('The trace was accepted.');
}

function changed(change) {
  const trace = smallTrace();
  change(trace);
  return trace;
}

describe('reads', () => {
  const trace = smallTrace('naïve 😀 \\"[{.js\\');
  const json = JSON.stringify(trace);
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');

  test.each([
    ['an object', trace],
    ['text', json],
    ['text with a BOM', `\uFEFF${json}`],
    ['indented text with CRLF', `\r\n${JSON.stringify(trace, null, 2).replaceAll('\n', '\r\n')}`],
    ['UTF-8', Buffer.from(json)],
    ['an ArrayBuffer', new TextEncoder().encode(json).buffer],
    ['UTF-8 with a BOM', Buffer.from(`\uFEFF${json}`)],
    ['UTF-16 from PowerShell', utf16(`\uFEFF${json}\r\n`)],
    ['big-endian UTF-16', utf16(`\uFEFF${json}`).swap16()],
  ])('%s', (_, input) => {
    expect(parseTrace(input)).toEqual(trace);
  });

  test('brackets in source text, however many', () => {
    const text = `\\"${'['.repeat(500)}`;
    const input = JSON.stringify(changed((t) => (t.files[0].text = text)));
    expect(parseTrace(input).files[0].text).toBe(text);
  });

  test('open spans in an unfinished construction', () => {
    const unfinished = changed((t) => {
      t.constructions[0].outcome = 'unfinished';
      t.constructions[0].steps.length = 3;
    });
    expect(parseTrace(unfinished)).toEqual(unfinished);
  });

  test('only the properties of the format', () => {
    const extra = changed((t) => (t.constructions[0].steps[4].site = 'unchecked'));
    expect(parseTrace(extra)).toEqual(smallTrace());
  });
});

test.each([
  ['', 'it is empty'],
  ['class A {}', 'it starts with "class A {}"'],
  ['\u001b[31mred', 'it starts with "\\u001b[31mred"'],
  ['[]', 'a trace is a JSON object'],
  [null, 'a trace is a JSON object'],
  ['{"name":"app","version":"1.0.0"}', 'no whole number from 1 as its "version"'],
  ['{"findings":[]}', 'a report, not a trace'],
  ['{"$schema":"sarif","version":"2.1.0","runs":[]}', 'a report, not a trace'],
  ['{"version":4}', 'format version 4, which is newer'],
  ['{"version":1}', 'run is missing'],
  ['{"version":1,}', 'not valid JSON'],
  [JSON.stringify(smallTrace()).slice(0, 100), 'cut short'],
  [JSON.stringify(smallTrace()).slice(0, -1), 'cut short'],
  ['['.repeat(100_000), 'nests more than 64 levels'],
  [Buffer.from(JSON.stringify(smallTrace('café')), 'latin1'), 'neither UTF-8 nor UTF-16'],
  [Buffer.from('{"version":1,"run":"é').subarray(0, -1), 'cut short'],
  [gzipSync('{}'), 'compressed with gzip'],
])('names what is wrong with input %#', (input, message) => {
  expect(refusal(input)).toContain(message);
});

const step = (trace, construction: number, index: number) =>
  trace.constructions[construction].steps[index];

test.each([
  ['sites[2].line is 0, but must be a whole number from 1', (t) => (t.sites[2].line = 0)],
  ['sites[2].file is 0.5', (t) => (t.sites[2].file = 0.5)],
  ['sites[2].file is -1', (t) => (t.sites[2].file = -1)],
  ['sites[2].bare is false, but must be true', (t) => (t.sites[2].bare = false)],
  ['files[0].text is 7, but must be string', (t) => (t.files[0].text = 7)],
  ['steps[0].op is "constructor"', (t) => (step(t, 0, 0).op = 'constructor')],
  ['constructions[0].steps[0] is null', (t) => (t.constructions[0].steps[0] = null)],
  ['constructions[1].steps[1].member is missing', (t) => delete step(t, 1, 1).member],
  ['sites[2].file points at files[1], which does not exist', (t) => (t.sites[2].file = 1)],
  ['sites[2].owner points at sites[7]', (t) => (t.sites[2].owner = 7)],
  ['sites[0].members points at sites[7]', (t) => t.sites[0].members.push(7)],
  ['classes[1].chain[0].site points at sites[7]', (t) => (t.classes[1].chain[0].site = 7)],
  ['classes[1].chain is empty', (t) => (t.classes[1].chain = [])],
  ['faults[0].site points', (t) => t.faults.push({ site: 7, found: 'undefined', count: 1 })],
  ['constructions[1].class points at classes[2]', (t) => (t.constructions[1].class = 2)],
  ['constructions[1].site points at sites[7]', (t) => (t.constructions[1].site = 7)],
  ['a parent must come before its children', (t) => (t.constructions[0].parent = 1)],
  ['a parent must come before its children', (t) => (t.constructions[1].parent = 1)],
  ['not a child of this construction', (t) => delete t.constructions[1].parent],
  ['not a child of this construction', (t) => (step(t, 0, 2).construction = 0)],
  ['no construct step for it', (t) => t.constructions[0].steps.splice(2, 1)],
  ['for the second time', (t) => t.constructions[0].steps.push(step(t, 0, 2))],
  ['neither this construction nor one around it', (t) => (step(t, 0, 3).object = 1)],
  ['neither this construction nor one around it', (t) => (step(t, 0, 0).object = 9)],
  ['steps[0].site points at sites[7]', (t) => (step(t, 0, 0).site = 7)],
  ['steps[1].site points at sites[7]', (t) => (step(t, 1, 1).site = 7)],
  ['steps[3].site points at sites[7]', (t) => (step(t, 0, 3).site = 7)],
  ['steps[0].lane is 1', (t) => (step(t, 0, 0).lane = 1)],
  ['steps[3].lane is 1', (t) => (step(t, 0, 3).lane = 1)],
  ['steps[3].accessorLane is 1', (t) => (step(t, 0, 3).accessorLane = 1)],
  ['points at faults[0]', (t) => t.constructions[0].steps.push({ op: 'fault', fault: 0 })],
  ['an exit without an enter', (t) => t.constructions[1].steps.shift()],
  ['an enter without an exit', (t) => t.constructions[1].steps.pop()],
])('refuses damage %#: %s', (message, change) => {
  expect(refusal(changed(change))).toContain(message);
});

test('constructions nest 1000 deep and no deeper', () => {
  const nested = (depth: number) => ({
    ...smallTrace(),
    constructions: Array.from({ length: depth }, (_, index) => ({
      kind: 'instance',
      class: 0,
      count: 1,
      outcome: 'returned',
      parent: index > 0 ? index - 1 : undefined,
      steps: index + 1 < depth ? [{ op: 'construct', construction: index + 1 }] : [],
    })),
  });
  expect(parseTrace(nested(1000)).constructions).toHaveLength(1000);
  expect(refusal(nested(1001))).toContain('nested more than 1000 levels');
});

test('a message quotes little of a long value, and no control character', () => {
  const message = refusal(changed((t) => (t.run.values = '\u001b[2J'.repeat(10_000))));
  expect(message.length).toBeLessThan(200);
  expect(message).not.toContain('\u001b');
});
