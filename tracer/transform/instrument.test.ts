import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { createContext, runInContext } from 'node:vm';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { recorderScript } from '../../tests/support/recorder.ts';
import { analyze } from '../analysis/analyze.ts';
import { instrument } from './instrument.ts';

function findingsOf(code: string) {
  const context = createContext();
  runInContext(recorderScript, context);
  runInContext(code, context);
  return analyze(runInContext('__initrace.snapshot()', context)).findings;
}

const source = `class Form {
  note?: string;
  name!: string;
  constructor() {
    String(this.note);
    String(this.name);
  }
}
new Form();`;

test.each([ts.ScriptTarget.ES2022, ts.ScriptTarget.ES2020])(
  'compiled code is judged by its source, target %s',
  (target) => {
    const compilerOptions = {
      target,
      sourceMap: true,
      inlineSources: true,
      useDefineForClassFields: true,
    };
    const { outputText, sourceMapText } = ts.transpileModule(source, {
      fileName: 'form.ts',
      compilerOptions,
    });
    const { code } = instrument(outputText, { filename: 'lib/form.js', inputMap: sourceMapText });
    expect(findingsOf(code)).toMatchObject([
      { kind: 'read-never-set', field: 'name', at: { file: 'lib/form.ts', line: 6, column: 12 } },
    ]);
  },
);

test('the map leads back to the source, below a shebang and a pragma too', () => {
  const { code, map } = instrument(`#!/usr/bin/env node\n/** @jsx h */\n${source}`, {
    filename: 'form.tsx',
  });
  const lines = code.split('\n');
  expect(lines.slice(0, 3)).toEqual(['#!/usr/bin/env node', '// @ts-nocheck', '/** @jsx h */']);
  const line = lines.findLastIndex((text) => text.includes('this.name,'));
  const position = { line: line + 1, column: lines[line]!.indexOf('this.name') };
  expect(originalPositionFor(new TraceMap(JSON.stringify(map)), position)).toMatchObject({
    source: 'form.tsx',
    line: 8,
    column: 11,
  });
});

test('an absolute file name does not get into the output', () => {
  const { code } = instrument(source, {
    filename: '/some/project/src/form.ts',
    root: '/some/project',
  });
  expect(code).toContain('"src/form.ts');
  expect(code).not.toContain('/some');
});

test.each([
  ['function f(...rest,) {}', 'a.js:1:19'],
  ['const f = (a)\n=> a;', 'a.js:2:1'],
])('%j stays a syntax error', (code, position) => {
  expect(() => instrument(code, { filename: 'a.js' })).toThrow(`${position}: syntax error`);
});
