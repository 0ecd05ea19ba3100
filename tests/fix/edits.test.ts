import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { readSamples } from '../../scripts/samples.ts';
import { analyze } from '../../tracer/analysis/analyze.ts';
import { Planner } from '../../tracer/fixes/plan.ts';
import { applyEdits } from '../../tracer/index.ts';
import { root } from '../support/project.ts';
import { after, before, refused, repaired } from './programs.ts';
import { repair, run } from './repair.ts';

describe.each(Object.entries(repaired))('%s', (_, program) => {
  test('is repaired, and prints what was meant', async () => {
    expect(await repair(before(program), program)).toEqual({
      source: after(program),
      output: program.prints,
      left: [],
    });
  });

  test('keeps CRLF and tabs', async () => {
    const retyped = (text: string) =>
      text
        .replace(/^( {2})+/gm, (spaces) => '\t'.repeat(spaces.length / 2))
        .replaceAll('\n', '\r\n');
    expect((await repair(retyped(before(program)), program)).source).toBe(retyped(after(program)));
  });
});

test('the repaired programs have no type error', () => {
  const programs = Object.values(repaired).filter(({ js }) => !js);
  const texts = new Map(
    programs.map((each, index) => [`/${index}.ts`, `${after(each)}\nexport {};`]),
  );
  texts.set('/log.d.ts', 'declare function log(...values: unknown[]): void;');
  const options = {
    strict: true,
    noImplicitOverride: true,
    experimentalDecorators: true,
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es2022.d.ts'],
    types: [],
    skipLibCheck: true,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => texts.get(name) ?? ts.sys.readFile(name);
  const errors = ts.getPreEmitDiagnostics(ts.createProgram([...texts.keys()], options, host));
  expect(ts.formatDiagnostics(errors, host)).toBe('');
});

test.each(Object.entries(refused))('no edit for %s', async (_, [source, reason, js]) => {
  const { trace, findings } = await run(source, { js });
  expect(findings).not.toEqual([]);
  expect(findings.filter(({ edits }) => edits)).toEqual([]);
  expect(new Planner(trace).plan(analyze(trace).findings[0]).refusal).toMatch(reason);
});

test("a finding's own edits repair it", async () => {
  const program = repaired['a field over a setter becomes an assignment'];
  const { findings } = await run(before(program), program);
  expect(applyEdits(before(program), findings[0].edits)).toBe(after(program));
});

const ROW = 'class Row { constructor(data) { Object.assign(this, data); } }';
const user = (members: string) =>
  `${ROW}\nclass User extends Row { ${members} }\nnew User({ name: 'Ann' });`;

test.each([
  ['`declare`', user('name!: string;'), false, undefined],
  ['`??=` in JavaScript', user("name = 'x';"), true, undefined],
  ['removing a field', user('name;'), true, /no key `name`/],
  [
    '`declare` in a class that goes by its keys',
    user('name!: string; has(key: string) { return key in this; }'),
    false,
    /main.ts:2 goes by its keys/,
  ],
  [
    'a getter',
    before(repaired['subclasses that share one early read all get a getter']),
    true,
    /own keys/,
  ],
  [
    'uncovering a setter',
    before(repaired['a field over a setter becomes an assignment']),
    false,
    /own keys/,
  ],
])('the risk of %s', async (_, source, js, risk) => {
  const [{ edits, unsafe }] = (await run(source, { js })).findings;
  expect(edits).toBeDefined();
  expect(unsafe).toEqual(risk && expect.stringMatching(risk));
});

test('the advice is that of the edit, and none is given that the source rules out', async () => {
  const overDefault = await run(refused['a default over a default'][0], {});
  expect(overDefault.findings[0]).toMatchObject({
    remedies: [],
    fix: expect.stringContaining('to `super()`'),
  });
  expect(overDefault.findings[0].fix).not.toContain('??=');
  const assigned = await run(refused['a constant that is assigned later'][0], {});
  expect(assigned.findings[0].fix).not.toContain('getter');

  const source = `const Inject = (prototype: any, key: string) => void (prototype[key] = function db() {});
class Orders { @Inject db!: () => void; }
new Orders();`;
  const [{ fix, edits }] = (await run(source, { legacyDecorators: true })).findings;
  expect(applyEdits(source, edits)).toContain('declare db');
  expect(fix).toMatch(/^Write `declare db/);
});

/** The samples of one file whose fix is a design decision. */
const DESIGN_DECISIONS = [
  'async-constructor',
  'late-injection',
  'leaked-this',
  'missing-super',
  'mixins',
  'mutual-singletons',
  'recursive-construction',
  'revived-from-json',
  'services-start-together',
  'this-before-super',
];

const samples = readSamples().filter(({ files, fix }) => fix && Object.keys(files).length === 1);

test.each(samples)('sample $name', async ({ name, files }) => {
  const { fixedPrints } = JSON.parse(
    readFileSync(join(root, 'samples', name, 'sample.json'), 'utf8'),
  );
  const source = `const console = { log };\n${files['main.ts']}`;
  const result = await repair(source);
  if (DESIGN_DECISIONS.includes(name)) expect(result.source).toBe(source);
  else expect(result).toMatchObject({ output: fixedPrints, left: [] });
});
