import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';
import { traceSource, VIRTUAL_CALL } from '../../tests/support/trace-source.ts';
import { analyze } from '../analysis/analyze.ts';
import { useColor } from './color.ts';
import { renderText, type TextOptions } from './text.ts';

function report(source: string, options: Partial<TextOptions> = {}) {
  const { trace, analysis } = traceSource(source);
  return renderText(trace, analysis, { color: false, ...options });
}

/** The text that the first `^^^` stands under, column by column. */
function underlined(text: string) {
  const lines = text.split('\n');
  const row = lines.findIndex((line) => /│ +\^/.test(line));
  const [start, end] = [lines[row]!.indexOf('^'), lines[row]!.lastIndexOf('^')];
  let column = 0;
  return [...new Intl.Segmenter().segment(lines[row - 1]!)]
    .map(({ segment }) => segment)
    .filter((character) => {
      const inside = column >= start && column <= end;
      column += stringWidth(character);
      return inside;
    })
    .join('');
}

test('a finding shows both halves, the calls and the fix', () => {
  const { trace, analysis } = traceSource(VIRTUAL_CALL);
  const [finding] = analysis.findings;
  Object.assign(finding!, {
    consequence: 'It threw.',
    test: 'builds a report',
    include: '@ui/*',
    count: 1200,
  });
  const text = renderText(trace, analysis, { color: false });
  for (const part of [
    `error[read-before-init]: ${finding!.message}`,
    '┌─ main.ts:11:',
    '11 │     return `sales ${this.region}`;',
    '(main.ts:9:3)',
    "9 │   region = 'north';",
    ...finding!.chain.map(({ label }) => label),
    finding!.why,
    finding!.fix,
    'It threw.',
    'builds a report',
    '1,200',
    "--include '@ui/*'",
    '1 error in 1 construction of 1 class.',
  ]) {
    expect(text).toContain(part);
  }
});

test('--steps prints the order as a tree', () => {
  expect(report(VIRTUAL_CALL, { steps: true }).split('\n\n')[0]).toMatchInlineSnapshot(`
    "new SalesReport
      1 └─ SalesReport constructor                    main.ts:14:1
      2    ├─ super()                                 main.ts:8:1
      3    │  ├─ Report constructor                   main.ts:3:3
      4    │  │  ├─ heading declared                  main.ts:2:3
      5    │  │  └─ Report constructor body           main.ts:3:17
      6    │  │     ├─ SalesReport.title()            main.ts:4:24
      7    │  │     │  ├─ read region → undefined     main.ts:11:21  ✖ read-before-init
      8    │  │     │  └─ return "sales undefined"    main.ts:10:3
      9    │  │     └─ heading = "[sales undefined]"  main.ts:4:5
     10    │  └─ super() returns                      main.ts:8:1
     11    ├─ region = "north"                        main.ts:9:3  ◀ see step 7
     12    └─ done                                    main.ts:8:1"
  `);
});

describe('the underline stays under the read', () => {
  const padding = `/*${' wide'.repeat(50_000)}*/`;
  test.each([
    ['tabs', 'class A {\n\t\ta =\tthis.b;\n\tb = 1; } new A();'],
    ['wide characters', 'class A { a = ["名前👩‍👩‍👧é́", this.b];\nb = 1; } new A();'],
    ['control characters', 'class A { a = [/* \x1b[2J\x07\u202e */ this.b];\nb = 1; } new A();'],
    ['CRLF', 'class A {\r\n  a = this.b;\r\n  b = 1;\r\n}\r\nnew A();'],
    ['a minified line', `${padding}class A{a=this.b;b=1}new A();${padding}`],
  ])('with %s', (_, source) => {
    const text = report(source);
    expect(underlined(text)).toMatch(/^(this\.)?b$/);
    expect(text).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
    for (const line of text.split('\n').filter((line) => line.includes('│')))
      expect(stringWidth(line)).toBeLessThanOrEqual(100);
  });
});

test('names, paths, tests and notes cannot drive the terminal', () => {
  const { trace, analysis } = traceSource({
    'a\x1b[31m.ts': 'class A { a = this["\\x1b]0;x\\x07"]; "\\x1b]0;x\\x07" = "\\x9b"; } new A();',
  });
  trace.run.notes = ['a\x1b[2J\rb'];
  analysis.findings[0]!.test = '\x1b[1m';
  expect(renderText(trace, analysis, { color: false, steps: true })).not.toMatch(/(?!\n)\p{Cc}/u);
});

test('colour adds nothing but colour', () => {
  const coloured = report(VIRTUAL_CALL, { color: true, steps: true, width: 70 });
  const plain = report(VIRTUAL_CALL, { steps: true, width: 70 });
  expect(coloured).not.toBe(plain);
  expect(stripVTControlCharacters(coloured)).toBe(plain);
});

test('sentences wrap at the width of the terminal', () => {
  expect(
    Math.max(
      ...report(VIRTUAL_CALL, { width: 60 })
        .split('\n')
        .map((line) => line.length),
    ),
  ).toBeLessThanOrEqual(60);
});

test('colour is for terminals without NO_COLOR', () => {
  const tty = { isTTY: true };
  expect([useColor(tty, {}), useColor(tty, { NO_COLOR: '' })]).toEqual([true, true]);
  expect([
    useColor({}, {}),
    useColor(tty, { NO_COLOR: '1' }),
    useColor(tty, { TERM: 'dumb' }),
  ]).toEqual([false, false, false]);
});

test('a finding whose source is missing still says where and what', () => {
  const { trace, analysis } = traceSource(VIRTUAL_CALL);
  const text = renderText({ ...trace, files: [{ path: 'main.ts', text: '' }] }, analysis, {
    color: false,
  });
  expect(text).toMatch(/main\.ts:11:\d+\n.*not set yet/);
});

test('a clean run says how much it checked, and what was cut', () => {
  const { trace, analysis } = traceSource(
    'class A { a = 1; } for (let i = 0; i < 3; i++) new A();',
  );
  trace.caps = [{ kind: 'steps', limit: 5000, dropped: 12 }];
  trace.run.notes = ['b.ts ran as it is.'];
  expect(renderText(trace, analysis, { color: false })).toMatch(
    /^note: b\.ts ran as it is\.\nnote: .*5,000 steps.*12 steps.*\nNo findings in 3 constructions of 1 class\.\n$/,
  );
});

test('a run that traced nothing does not read as clean', () => {
  const text = report('console.log(1);');
  expect(text).toMatch(/^warning: Nothing was traced.*--include/);
  expect(text).not.toContain('No findings');
});

test('lists observations and unchecked classes on request', () => {
  const { trace: recorded } = traceSource(
    'class A { text = this.unread ? 1 : 2; unread = 0; } new A();',
  );
  const trace = {
    ...recorded,
    loaded: [
      { name: 'A', path: 'main.ts', line: 1, constructed: true as const },
      { name: 'Idle', path: 'idle.ts', line: 7 },
    ],
  };
  const render = (options = {}) => renderText(trace, analyze(trace), { color: false, ...options });
  expect(render()).toMatch(
    /^Checked 1 of 2 loaded classes; 1 was never constructed\.[^]*\nNo findings/,
  );
  expect(render({ unchecked: true })).toContain('  Idle  idle.ts:7\n');
  expect(render({ all: true })).toMatch(
    /^observation\[read-before-init\]: `unread`.*\n +main\.ts:1:18\n/,
  );
});
