import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { transformSync } from 'esbuild';
import { runInNewContext } from 'node:vm';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { recorderScript } from '../../../tests/support/recorder.ts';
import { instrument } from '../instrument.ts';

const compilers = {
  tsc: (code: string) => ts.transpile(code, { target: ts.ScriptTarget.ES2022 }),
  esbuild: (code: string) => transformSync(code, { loader: 'ts' }).code,
};

function logOf(code: string) {
  const log: unknown[] = [];
  runInNewContext(`${recorderScript};\n${code}`, {
    log: (...values: unknown[]) => log.push(...values),
  });
  return log;
}

const inConstructor = (body: string) =>
  `class A { n = 2; list = [1]; constructor() {\n${body}\n} }\nnew A()`;

describe.each(Object.entries(compilers))('lowered by %s', (_, lower) => {
  test.each([
    ['no semicolons', inConstructor('let a = log\nthis.n++\nif (a) a\nthis.n++\nlog(this.n)'), [4]],
    ['a loop without braces', inConstructor('while (false) log\nthis.n++\nlog(this.n)'), [3]],
    [
      'keywords without spaces',
      'class A{n=1;f(){return(this.n)}constructor(){log(typeof(this.n),this.f())}}new A',
      ['number', 1],
    ],
    ['`<` and then `>`', inConstructor('let i = 1, j = 3; log(i < j, j > this.n)'), [true, true]],
    ['`<` and then `>>`', inConstructor('let i = 1, j = 8; log(i < j, j >> this.n)'), [true, 2]],
    ['a chain of `<` and `>`', inConstructor('let i = 1, j = 3; log(i < j > this.n)'), [false]],
    ['line comments', inConstructor('log( // one\nthis.n // two\n) // three'), [2]],
    ['a bare return and catch', inConstructor('try { throw 1 } catch { log(1); return }'), [1]],
    [
      'a field with `!`',
      'class B {}\nclass A extends B { readonly x!: number\n y = 1 }\nlog(new A().y)',
      [1],
    ],
  ])('%s', (_, source, expected) => {
    const { code, instrumented } = instrument(source, { filename: 'a.ts', fields: 'define' });
    expect(instrumented).toBe(true);
    expect(logOf(lower(source))).toEqual(expected);
    expect(logOf(lower(code))).toEqual(expected);
  });
});

const printed = (source: string) =>
  instrument(source, { filename: 'a.js', separateTable: true }).code;

test('a __PURE__ comment stays with its call', () => {
  const code = printed(
    'class A { b = /*@__PURE__*/ A.make(this.c) }\nconst a = /* #__PURE__ */ new A();',
  );
  expect(code.match(/__PURE__ ?\*\/.{7}/g)).toEqual(['__PURE__*/ A.make', '__PURE__ */ new A(']);
});

test('comments stay, apart from the one that names a map', () => {
  const code = printed('/*! licence */\nclass A {}\n// the end\n//# sourceMappingURL=a.js.map\n');
  expect(code).toMatch(/^\/\*! licence \*\/\n.*class A/);
  expect(code).toMatch(/\/\/ the end\n\n$/);
});

test.each(['\n', '\r\n', '\r', '\u2028'])('names map back to their places, with %j', (end) => {
  const lines = [
    '/* one',
    'two */ class A { text = `a',
    'b`; constructor() {',
    '  first(this.text); // note',
    '',
    '  for (const x of this.list) second(x) } }',
    'third(new A())',
  ];
  const { code, map } = instrument(lines.join(end), { filename: 'a.js' });
  const output = code.split(/\r\n?|[\n\u2028]/);
  for (const name of ['first(', 'second(', 'third(', 'new A']) {
    const placeIn = (text: string[]) => {
      const index = text.findLastIndex((line) => line.includes(name));
      return { line: index + 1, column: text[index]!.indexOf(name) };
    };
    expect(originalPositionFor(new TraceMap(JSON.stringify(map)), placeIn(output))).toMatchObject(
      placeIn(lines),
    );
  }
});
