import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseTrace } from '../../trace/parse.ts';
import { traceBytes } from './trace-bytes.ts';

const trace = parseTrace(readFileSync('tests/fixtures/traces/version-2.json'));

test.each([[[]], [['é', '\ud800', ']}"\n']]])(
  'gives the JSON of a trace with the texts %j',
  (texts) => {
    const changed = { ...trace, files: texts.map((text) => ({ path: 'a.js', text })) };
    for (let save = 0; save < 2; save++)
      expect(JSON.parse(traceBytes(changed).toString())).toEqual(changed);
  },
);
