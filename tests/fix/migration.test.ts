import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyzeFields } from '../../tracer/analysis/fields/differences.ts';
import { Planner } from '../../tracer/fixes/plan.ts';
import { hasSameOutput } from '../../tracer/fixes/proof/same-output.ts';
import { applyEdits } from '../../tracer/index.ts';
import { memoryHost } from '../../tracer/predict/host.ts';
import { Predictor } from '../../tracer/predict/predictor.ts';
import { initrace, makeProject } from '../support/project.ts';
import { runPlain, runTraced } from '../support/sandbox.ts';

const tracers = {
  predicted: async (source, fields) =>
    new Predictor(memoryHost({ 'main.ts': source }), { files: ['main.ts'], entries: [] }).predict({
      fields,
    }),
  recorded: async (source, fields) => (await runTraced(source, { fields, told: true })).trace,
};

async function differences(trace, source: string) {
  const define = await trace(source, 'define');
  return { define, ...analyzeFields(await trace(source, 'assign'), define, () => true) };
}

const REDECLARED = `class Node {
  constructor(public parent: object) {}
}
class Leaf extends Node {
  override parent!: { id: number };
  text?: string;
}
class Word extends Leaf {}
class Mark extends Leaf {}
log(new Word({ id: 1 }).parent?.id, new Mark({ id: 2 }).parent?.id);
`;

const programs = {
  'a redeclared field, once for all its subclasses': [REDECLARED, ['parent']],
  'a method that a mixin puts on the prototype': [
    `class Cold { logFrame!: () => string; }
Object.assign(Cold.prototype, { logFrame: () => 'logged' });
log(new Cold().logFrame?.());`,
    ['logFrame'],
  ],
  'a setter, with the fields below it in their order': [
    `class Slider { set value(next: number) { log('set', next, (this as any).unit); } }
class Volume extends Slider {
  value = 5;
  unit = 'dB';
}
new Volume();`,
    ['value'],
  ],
  'a parameter property behind a method, with the calls below it in their order': [
    `let last = 0;
const next = () => ++last;
class Client {
  first = next();
  url = this.base() + next();
  port = 80;
  id = next();
  constructor(private host: string) {}
  base() { return this.host; }
}
const { first, url, port, id } = new Client('h');
log(first, url, port, id);`,
    ['url'],
  ],
  'a key that the constructor lists': [
    `class Options {
  size?: number;
  constructor() { log(Object.keys(this).length); }
}
new Options();`,
    ['size'],
  ],
  'a cause that another one hides': [
    `class Host { constructor(public engine: object) {} }
class Audio extends Host { engine!: { id: number }; id = this.engine.id; }
class Meter extends Audio { label = 'on ' + this.unit; constructor(private unit: string) { super({ id: 1 }); } }
log(new Meter('dB').label);`,
    ['engine', 'label'],
  ],
};

for (const [how, trace] of Object.entries(tracers)) {
  test.each(Object.entries(programs))(`${how}: %s`, async (_, [original, fields]) => {
    const meant = await runPlain(original, { fields: 'assign' });
    expect(await runPlain(original, { fields: 'define' })).not.toEqual(meant);
    const found = [];
    let source = original;
    for (let round = 0; round < 3; round++) {
      const { define, findings } = await differences(trace, source);
      if (findings.length === 0) break;
      found.push(...findings.map(({ field }) => field));
      source = applyEdits(source, new Planner(define).planTogether(findings).edits);
    }
    expect(found).toEqual(fields);
    expect(hasSameOutput('main.ts', [original, source], {}), source).toBe(true);
    expect(await runPlain(source, { fields: 'assign' })).toEqual(meant);
    expect(await runPlain(source, { fields: 'define' })).toEqual(meant);
  });

  test(`${how}: a bug under both semantics is no difference, nor is a field that is set again`, async () => {
    const source = `class Base { size = 1; title = this.name(); name() { return ''; } }
class Sub extends Base {
  size: number;
  region = 'north';
  constructor() { super(); this.size = 2; }
  name() { return 'in ' + this.region; }
}
new Sub();`;
    expect((await differences(trace, source)).findings).toEqual([]);
  });
}

test.each([
  ['calls change places', 'a = f(); b = g();', 'b = g(); a = f();'],
  [
    'a call moves into the constructor, behind another',
    'a = f(); b = g();',
    'a; b = g(); constructor() { this.a = f(); }',
  ],
  ['a constant changes', 'a = 1;', 'a = 2;'],
  ['an operator changes', 'a = -f();', 'a = +f();'],
  ['a default gives way', 'a = 1;', 'constructor() { this.a ??= 1; }'],
])('the old output differs when %s', (_, ...members) => {
  expect(
    hasSameOutput(
      'a.ts',
      members.map((each) => `class A { ${each} }`),
      {},
    ),
  ).toBe(false);
});

const project = () =>
  makeProject({
    'tsconfig.json': { compilerOptions: { target: 'ES2020', strict: true, types: [] } },
    'main.ts': `export const log = console.log;\n${REDECLARED}`,
  });
const read = (folder: string, name = 'main.ts') => readFileSync(join(folder, name), 'utf8');

test('check --fields both lists the cause, and with --write saves its edit', async () => {
  const folder = project();
  const listed = await initrace(
    folder,
    'check',
    '--fields=both',
    '--format=json',
    '--fail-on=error',
  );
  expect(listed.exitCode).toBe(1);
  expect(JSON.parse(listed.stdout).findings).toMatchObject([
    { field: 'parent', consequence: expect.stringMatching(/`Word`.*`Mark`/) },
  ]);
  const written = await initrace(folder, 'check', '--fields=both', '--write', '--fail-on=error');
  expect(written.exitCode, written.stderr).toBe(0);
  expect(written.stdout).toMatch(/1 fixed and proved. Wrote main.ts.[^]*useDefineForClassFields/);
  expect(read(folder)).toContain('  declare parent: { id: number };\n  text?: string;');
});

test('fix --fields both does the same by running', async () => {
  const folder = project();
  const { stderr } = await initrace(folder, 'fix', '--fields=both', '--write', 'main.ts');
  expect(stderr).toContain('prints: undefined undefined → 1 2');
  expect(read(folder)).toContain('declare parent');
});

test('check --write saves the safe edits in the given files, and runs nothing', async () => {
  const grid = 'export class Grid {\n  cells = this.columns * 2;\n  columns = 4;\n}\n';
  const getter = `class Report { heading = 'Sales: ' + this.region; }
export class Sales extends Report { region = 'north'; }
process.exit(9);`;
  const folder = makeProject({
    'src/grid.js': grid,
    'src/sales.js': getter,
    'other/grid.js': grid,
  });
  const { stdout, exitCode } = await initrace(folder, 'check', '--write', 'src');
  expect(exitCode).toBe(0);
  expect(stdout).toContain('2 findings: 1 fixed and proved, 1 with an unsafe edit.');
  expect(read(folder, 'src/grid.js')).toMatch(/columns = 4;\n {2}cells/);
  expect([read(folder, 'src/sales.js'), read(folder, 'other/grid.js')]).toEqual([getter, grid]);
});
