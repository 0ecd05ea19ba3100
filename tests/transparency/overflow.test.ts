/** A program catches a stack overflow, and tries its first construction at each depth on the way out. */
import { createContext, runInContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { analyze, instrument, parseTrace } from '../../tracer/index.ts';
import { recorderScript } from '../support/recorder.ts';

const programs = {
  'an early read': [
    'class Base { constructor(list = [1]) { this.list = list; this.init(); } }',
    'class Leaf extends Base { late = 1; init() { this.copy = this.late + 1; } }',
    'function act() { new Leaf(); }',
  ],
  'an early read from a nested construction': [
    'class Part { constructor(owner) { this.copy = owner.late + 1; } }',
    'class Leaf { #own = 1; static count = 2; part = new Part(this); late = this.#own; }',
    'function act() { new Leaf(); }',
  ],
  'an early read in a constructor function': [
    'function Leaf() { this.copy = this.late + 1; this.late = 1; }',
    'function act() { new Leaf(); }',
  ],
  'a late use': [
    'class Leaf { late; load() { this.late = 1; } use() { return this.late + 1; } }',
    'function act() { new Leaf().use(); }',
  ],
  'a rare step in a watched class': [
    'class Leaf { copy = rare ? this.late + 1 : 0; late = 1; }',
    'var rare = false; for (let i = 0; i < 100; i++) new Leaf();',
    'function act() { new Leaf(); rare = true; new Leaf(); }',
  ],
};

const DIVE = `var others = [];
function dive() { try { dive(); } catch (error) { if (error.name !== 'RangeError') others.push(error.stack); act(); } }
dive();`;

let runs = 0;

describe.each(Object.entries(programs))('%s', (_, lines) => {
  test.each([false, true])('is found, with separateTable %s', async (separateTable) => {
    const { code, table } = instrument([...lines, DIVE].join('\n'), {
      filename: 'main.js',
      separateTable,
    });
    const context = createContext();
    // A new text is compiled anew, and compiling is what needs most of the stack.
    runInContext(`${recorderScript}// ${runs++}`, context);
    const recorder = runInContext('__initrace', context);
    recorder.tableOf = () => Buffer.from(table!).toString();
    runInContext(code, context);
    await new Promise(setImmediate);
    const trace = parseTrace(JSON.stringify(recorder.snapshot()));
    expect(context.others.join()).toBe('');
    expect(trace.run.gaps).toBeUndefined();
    expect(analyze(trace).findings.map(({ field }) => field)).toEqual(['late']);
  });
});
