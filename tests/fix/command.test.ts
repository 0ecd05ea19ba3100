import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { bin, cleanEnv } from '../bundlers/support.ts';
import { cli, execute, initrace, makeProject } from '../support/project.ts';

const esm = { 'package.json': { type: 'module' } };
const strict = { 'tsconfig.json': { compilerOptions: { target: 'ES2022', strict: true } } };

const sales = (name = 'Sales') => `class Report {
  heading = this.title();
  title() {
    return '';
  }
}
export class ${name} extends Report {
  region = 'north';
  title() {
    return 'Sales: ' + this.region;
  }
}
`;
const withGetter = (text: string) =>
  text.replace("region = 'north';", "get region() {\n    return 'north';\n  }");

const grid = (name = 'Grid') => `export class ${name} {
  cells = this.count();
  columns = 4;
  count() {
    return this.columns * 2;
  }
}
`;
const reordered = (text: string) => text.replace(/(.*cells.*\r?\n)(.*columns.*\r?\n)/, '$2$1');

/** Sets `run` to the number of this run, from 1. */
const COUNT_RUNS = `import fs from 'node:fs';
fs.appendFileSync('runs', '.');
const run = fs.statSync('runs').size;
`;

const read = (folder: string, name: string) => fs.readFileSync(join(folder, name), 'utf8');

test('prints a diff that git applies, says what changed and what is left, and touches nothing', async () => {
  const files = {
    'sales.js': sales(),
    'grid é.js': `\uFEFF${grid().replaceAll('\n', '\r\n').trimEnd()}`,
    'main.js': `${COUNT_RUNS}import { Sales } from './sales.js';
import { Grid } from './grid é.js';
class Client {
  log = [];
  constructor() { this.greet(); }
}
class Mailer extends Client {
  sent = new Set();
  greet() { this.text = 'sent: ' + this.sent; }
}
console.log(new Sales().heading, new Grid().cells, fs.readFileSync(0, 'utf8'), !!new Mailer());
`,
  };
  const folder = makeProject({ ...esm, ...files });
  const { stdout, stderr, exitCode } = await execute(
    process.execPath,
    [cli, 'fix', '--unsafe', 'main.js'],
    {
      cwd: folder,
      input: 'piped',
    },
  );
  expect(exitCode, stderr).toBe(0);
  expect(stderr).toMatch(/^initrace: main.js will run more than once.*\nSales: undefined NaN/);
  expect(stderr).toContain('heading: "Sales: undefined" → "Sales: north"');
  expect(stderr).toContain('prints: Sales: undefined NaN piped true → Sales: north 8 piped true');
  expect(stderr).toMatch(/left\[read-before-init\]: `sent`.*\n.*main.js:12.*\n +why: .*\n +fix: /);
  expect(stderr).toContain('3 findings: 2 fixed and proved, 1 left. No file was changed');
  expect(read(folder, 'runs')).toBe('..');
  expect(fs.readdirSync(folder).sort()).toEqual(
    [...Object.keys(files), 'package.json', 'runs'].sort(),
  );
  for (const [name, text] of Object.entries(files)) expect(read(folder, name)).toBe(text);

  expect(await execute('git', ['apply'], { cwd: folder, input: stdout })).toMatchObject({
    exitCode: 0,
  });
  expect(read(folder, 'sales.js')).toBe(withGetter(files['sales.js']));
  expect(read(folder, 'grid é.js')).toBe(reordered(files['grid é.js']));
});

test('--write keeps encodings, line ends, modes and links, and is then done', async () => {
  const commented = `// café\n${grid().replace('= 4;', '= 4; // größe')}`;
  const encodings = {
    'le.ts': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'be.ts': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    'real/linked.ts': (text) => Buffer.from(text),
  };
  const folder = makeProject({
    ...esm,
    ...Object.fromEntries(
      Object.entries(encodings).map(([name, encode]) => [name, encode(commented)]),
    ),
    'main.ts': ['le', 'be', 'linked']
      .map(
        (name) =>
          `import * as ${name} from './${name}.js';\nconsole.log(new ${name}.Grid().cells);`,
      )
      .join('\n'),
  });
  fs.symlinkSync('real/linked.ts', join(folder, 'linked.ts'));
  fs.chmodSync(join(folder, 'le.ts'), 0o751);

  const { stderr, exitCode } = await initrace(
    folder,
    'fix',
    '--write',
    '--fail-on',
    'warning',
    'main.ts',
  );
  expect(exitCode, stderr).toBe(0);
  expect(stderr).toContain('Wrote be.ts, le.ts and real/linked.ts.');
  for (const [name, encode] of Object.entries(encodings)) {
    expect(fs.readFileSync(join(folder, name)), name).toEqual(encode(reordered(commented)));
  }
  expect(fs.statSync(join(folder, 'le.ts')).mode & 0o777).toBe(0o751);
  expect(fs.lstatSync(join(folder, 'linked.ts')).isSymbolicLink()).toBe(true);

  const again = await initrace(folder, 'fix', '--write', 'main.ts');
  expect(again).toMatchObject({ stdout: '', exitCode: 0 });
  expect(again.stderr).toMatch(/8\n8\n8\n[^]*There is nothing to fix/);
});

test('an unsafe edit is tried and shown, but neither in the diff nor saved', async () => {
  const folder = makeProject({
    ...esm,
    'sales.js': sales(),
    'grid.js': grid(),
    'main.js': "new (await import('./sales.js')).Sales(), new (await import('./grid.js')).Grid();",
  });
  const { stdout, stderr, exitCode } = await initrace(
    folder,
    'fix',
    '--write',
    '--fail-on=error',
    'main.js',
  );
  expect(stdout.match(/^\+\+\+ .*/gm)).toEqual(['+++ b/grid.js']);
  expect(stderr).toMatch(
    /unsafe\[read-before-init\][^]*\+ +get region[^]*"Sales: north"\n +unsafe: .*own keys/,
  );
  expect(stderr).toContain('1 fixed and proved, 1 with an unsafe edit');
  expect([read(folder, 'sales.js'), read(folder, 'grid.js')]).toEqual([sales(), reordered(grid())]);
  expect(exitCode).toBe(1);
});

test('the diff applies with a space in a name, and a file above the working folder', async () => {
  const folder = makeProject({
    ...esm,
    'lib/my grid.js': grid(),
    'app/main.js': "new (await import('../lib/my grid.js')).Grid();",
  });
  const { stdout, stderr } = await initrace(join(folder, 'app'), 'fix', 'main.js');
  expect(stderr.replace(/\s+/g, ' ')).toContain('The diff applies in `..`.');
  expect(stdout).toMatch(/^--- a\/lib\/my grid.js\t\n/);
  await execute('git', ['apply'], { cwd: folder, input: stdout });
  expect(read(folder, 'lib/my grid.js')).toBe(reordered(grid()));
});

test('--fail-on fails a run that crashed, and passes once the saved fix has stopped the crash', async () => {
  const folder = makeProject({
    'crash.js': "class Ok { a = 1 } new Ok(); throw new Error('db down');",
    'cart.js': 'class Cart { count = this.items.length; items = [1]; } new Cart();',
  });
  expect((await initrace(folder, 'fix', '--fail-on=error', 'crash.js')).exitCode).toBe(1);
  const fixed = await initrace(
    folder,
    'fix',
    '--fail-on=error',
    '--write',
    '--format=json',
    '--report=r.json',
    'cart.js',
  );
  expect(fixed.exitCode).toBe(0);
  expect(JSON.parse(read(folder, 'r.json'))).toMatchObject({ findings: [], exitCode: 0 });
});

test('splits the fixes when they fail together, and keeps the one that works', async () => {
  const folder = makeProject({
    ...esm,
    'good.js': grid('Good'),
    'needed.js': sales('Needed'),
    'once.js': grid('Once'),
    'main.js': `${COUNT_RUNS}import { Good } from './good.js';
import { Needed } from './needed.js';
import { Once } from './once.js';
new Good();
if (run === 1) new Once();
if (new Needed().heading !== 'Sales: undefined') process.exitCode = 3;
`,
  });
  const { stdout, stderr, exitCode } = await initrace(
    folder,
    'fix',
    '--write',
    '--unsafe',
    '--fail-on=error',
    'main.js',
  );
  expect(exitCode).toBe(1);
  expect(stdout.match(/^\+\+\+ .*/gm)).toEqual(['+++ b/good.js']);
  expect(stderr).toMatch(
    /needed.js.*\n +why: +With the edit, the program exits with code 3, not 0/,
  );
  expect(stderr).toMatch(/once.js.*\n +why: +Its code did not run again/);
  expect([read(folder, 'needed.js'), read(folder, 'once.js')]).toEqual([
    sales('Needed'),
    grid('Once'),
  ]);
});

test('follows a finding that a crash had hidden, and keeps the first fix if it cannot fix that', async () => {
  const crash = (next: string) => `class Cart {
  count = this.items.length;
  items = [1];
}
new Cart();
${next}
console.log('done');
`;
  const folder = makeProject({
    ...esm,
    'two.js': crash(`${grid()}new Grid();`),
    'stuck.js': crash('class Loop { inner = new Loop(); }\ntry { new Loop(); } catch {}'),
  });
  const two = await initrace(folder, 'fix', '--write', 'two.js');
  expect(two.stderr).toContain('exit code: 1 → 0');
  expect(two.stderr).toContain('2 findings: 2 fixed and proved.');
  expect(read(folder, 'two.js')).toContain(reordered(grid()));
  const stuck = await initrace(folder, 'fix', 'stuck.js');
  expect(stuck.stdout).toContain('+++ b/stuck.js');
  expect(stuck.stderr).toMatch(/left\[recursive-construction[^]*1 fixed and proved, 1 left/);
});

test('leaves a fix that brings a type error, or that code which never ran would trip over', async () => {
  const folder = makeProject({
    ...esm,
    ...strict,
    'node_modules/views/package.json': { type: 'module' },
    'node_modules/views/index.js': 'export class View { constructor() { this.render(); } }',
    'node_modules/views/index.d.ts': 'export class View { tag: string }',
    'sales.ts': sales(),
    'settings.ts':
      "import type { Sales } from './sales.js';\nexport const move = (sales: Sales) => (sales.region = 'east');",
    'main.ts': `import { View } from 'views';
import { Sales } from './sales.js';
class List extends View {
  tag = 'ul';
  render() { console.log('<' + this.tag); }
}
new List(), new Sales();
`,
  });
  const { stdout, stderr } = await initrace(folder, 'fix', 'main.ts');
  expect(stdout).toBe('');
  expect(stderr).toContain('main.ts would have a new type error, TS2611');
  expect(stderr).toContain('settings.ts:2 assigns `region`.');
  expect(stderr).not.toContain('Running it again');
});

test('checks the types of files that neither ran nor changed, also under a later `lib`', async () => {
  const folder = makeProject({
    ...esm,
    'tsconfig.json': {
      compilerOptions: { target: 'es2026', lib: ['es2026'], strict: true, types: [] },
    },
    'sales.ts': sales(),
    'unused.ts': "import { current } from './main.js';\ncurrent.region = 'east';",
    'main.ts': `import { Sales } from './sales.js';
class Row { constructor(data: object) { Object.assign(this, data); } }
class Post extends Row { tags = ['new'].map((tag) => tag); seen = new Map<string, number>(); }
export const current = new Sales();
new Post({ seen: new Map([['a', 1]]) });`,
  });
  const { stdout, stderr } = await initrace(folder, 'fix', '--unsafe', 'main.ts');
  expect(stderr).toContain('unused.ts would have a new type error, TS2540');
  expect(stdout).toContain('this.seen ??=');
});

test('never edits a dependency, a generated, changed or undecodable file, or another class', async () => {
  const files = {
    'node_modules/grids/package.json': { type: 'module' },
    'node_modules/grids/index.js': grid(),
    'made.js': `// @generated\n${grid()}`,
    'ignored.js': grid(),
    '.gitignore': 'ignored.js\n',
    'changing.js': grid(),
    'latin.js': Buffer.from(`// café\n${grid()}`, 'latin1'),
    'other.js': grid('Other'),
    'main.js': `${COUNT_RUNS}
for (const name of ['grids', './made.js', './ignored.js', './changing.js', './latin.js']) new (await import(name)).Grid();
new (await import('./other.js')).Other();
fs.appendFileSync('changing.js', '// typed meanwhile');
`,
  };
  const folder = makeProject({ ...esm, ...files });
  await execute('git', ['init', '-q'], { cwd: folder });
  const { stdout, stderr } = await initrace(
    folder,
    'fix',
    '--write',
    '--include=grids',
    '--class=Grid',
    'main.js',
  );
  expect(stdout).toBe('');
  expect(stderr.match(/(?<=why: +)\S.*/g)).toEqual([
    'node_modules/grids/index.js belongs to a dependency.',
    'made.js is a generated file.',
    'Git ignores ignored.js, so it is taken for a generated file.',
    'changing.js has changed since it was traced.',
    'latin.js is not valid UTF-8 or UTF-16, so it could not be written back whole.',
  ]);
});

test('one file that cannot be written leaves all of them as they were', async () => {
  const main = "new (await import('./a.js')).Grid(), new (await import('./b.js')).Grid();";
  const folder = makeProject({ ...esm, 'a.js': grid(), 'b.js': grid(), 'main.js': main });
  fs.chmodSync(join(folder, 'b.js'), 0o444);
  const { stdout, stderr, exitCode } = await initrace(folder, 'fix', '--write', 'main.js');
  expect(exitCode).toBe(2);
  expect(stderr).toContain('Cannot write b.js: it is read-only. No file was changed.');
  expect(stdout).toContain('+++ b/b.js');
  expect(fs.readdirSync(folder).sort()).toEqual(['a.js', 'b.js', 'main.js', 'package.json']);
  expect(read(folder, 'a.js')).toBe(grid());
});

test('Ctrl-C during a trial changes nothing', async () => {
  const main = `${COUNT_RUNS}${grid()}new Grid();
if (run > 1) setInterval(() => fs.writeFileSync('waiting', ''), 20);`;
  const folder = makeProject({ ...esm, 'main.js': main });
  const child = spawn(process.execPath, [cli, 'fix', '--write', 'main.js'], {
    cwd: folder,
    detached: true,
  });
  await expect.poll(() => fs.existsSync(join(folder, 'waiting')), { timeout: 150_000 }).toBe(true);
  process.kill(-child.pid, 'SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  expect(read(folder, 'main.js')).toBe(main);
});

test('edits for code that was compiled beforehand are untried', async () => {
  const source = `${grid()}new Grid();\n`;
  const compilerOptions = { target: 'ES2022', module: 'ESNext', sourceMap: true };
  const { outputText, sourceMapText } = ts.transpileModule(source, {
    compilerOptions,
    fileName: 'main.ts',
  });
  const folder = makeProject({
    ...esm,
    'src/main.ts': source,
    'dist/main.js': outputText,
    'dist/main.js.map': sourceMapText.replace('"main.ts"', '"../src/main.ts"'),
  });
  const { stdout, stderr } = await initrace(folder, 'fix', '--write', '--', 'node', 'dist/main.js');
  expect(stdout).toBe('');
  expect(stderr).toMatch(
    /untried\[read-before-init\][^]*compiled beforehand[^]*edit: +src\/main.ts/,
  );
  expect(read(folder, 'src/main.ts')).toBe(source);
});

const checks = "test('cells', () => expect(new Grid().cells).toBe(8));";
const commonJs = `${grid().replace('export ', '')}exports.Grid = Grid;\n`;

test.each([
  [
    'Vitest',
    { ...esm, 'grid.js': grid(), 'a.test.js': `import { Grid } from './grid.js';\n${checks}` },
    [bin('vitest/vitest.mjs'), 'run', '--globals'],
  ],
  [
    'Jest',
    {
      'package.json': {},
      'grid.js': commonJs,
      'a.test.js': `const { Grid } = require('./grid');\n${checks}`,
    },
    [bin('jest/bin/jest.js'), '--cacheDirectory=.cache', '--no-watchman'],
  ],
  [
    'a require hook',
    {
      'grid.js': commonJs,
      'main.js': `const esbuild = require('esbuild');
const load = require.extensions['.js'];
require.extensions['.js'] = (module, file) => {
  const compile = module._compile;
  const lower = (code) => esbuild.transformSync(code, { sourcemap: 'inline', sourcefile: file }).code;
  module._compile = (code) => compile.call(module, lower(code), file);
  load(module, file);
};
require('node:assert').equal(new (require('./grid').Grid)().cells, 8);`,
    },
    ['main.js'],
  ],
])('proves a fix under %s, and leaves no trial in its cache', async (name, files, command) => {
  const folder = makeProject(files, ['vitest', 'esbuild']);
  const run = (...args) =>
    execute(process.execPath, [cli, ...args, '--', 'node', ...command], {
      cwd: folder,
      env: cleanEnv,
    });
  const { stdout, stderr } = await run('fix');
  expect(stdout, stderr).toContain('+++ b/grid.js');
  expect(stderr).toContain('exit code: 1 → 0');
  if (name === 'Jest') expect((await run('run')).exitCode).toBe(1);
});

const swapped = (load: string, define = 'test') => `${load}
describe('grid', () => {
  ${define}('counts', () => assert.equal(new Grid().cells, 8));
  ${define}('relies on the bug', () => assert.ok(Number.isNaN(new Grid().cells)));
});`;
const REQUIRES = "const assert = require('node:assert'), { Grid } = require('./grid');";

test.each([
  [
    'Vitest',
    {
      ...esm,
      'grid.js': grid(),
      'a.test.js': swapped("import assert from 'node:assert';\nimport { Grid } from './grid.js';"),
    },
    [bin('vitest/vitest.mjs'), 'run', '--globals'],
  ],
  [
    'Jest',
    { 'package.json': {}, 'grid.js': commonJs, 'a.test.js': swapped(REQUIRES) },
    [bin('jest/bin/jest.js'), '--cacheDirectory=.cache', '--no-watchman'],
  ],
  [
    'Mocha',
    { 'grid.js': commonJs, 'a.test.js': swapped(REQUIRES, 'it') },
    [bin('mocha/bin/mocha.js'), '--reporter=dot', 'a.test.js'],
  ],
  [
    'node --test',
    {
      'grid.js': commonJs,
      'a.test.js': swapped(`${REQUIRES}\nconst { describe, test } = require('node:test');`),
    },
    ['--test'],
  ],
])('under %s, one test may not turn red while another turns green', async (_, files, command) => {
  const { stdout, stderr } = await execute(
    process.execPath,
    [cli, 'fix', '--', 'node', ...command],
    {
      cwd: makeProject(files, ['vitest']),
      env: cleanEnv,
    },
  );
  expect(stderr.replace(/\s+/g, ' ')).toContain(
    '"a.test.js > grid > relies on the bug" no longer passes',
  );
  expect(stdout).toBe('');
});

test('imports from the defining module, through tsx', async () => {
  const folder = makeProject(
    {
      ...esm,
      'shapes/index.ts': "export * from './circle.js';\nexport * from './shape.js';\n",
      'shapes/circle.ts':
        "import { Shape } from './index.js';\nexport class Circle extends Shape {}\n",
      'shapes/shape.ts': 'export class Shape {\n  corners = 0;\n}\n',
      'main.ts':
        "import { Circle } from './shapes/index.js';\nconsole.log(new Circle().corners);\n",
    },
    ['tsx'],
  );
  const { stderr } = await initrace(
    folder,
    'fix',
    '--write',
    '--',
    'node',
    '--import',
    'tsx',
    'main.ts',
  );
  expect(stderr).toContain('exit code: 1 → 0');
  expect(read(folder, 'shapes/circle.ts')).toContain("import { Shape } from './shape.js';");
});

test('reports suggest the same edit, and only they load TypeScript', async () => {
  const spy = `process.on('exit', () => {
  if (Object.keys(require.cache).some((file) => file.endsWith('suggest.cjs'))) console.error('loaded TypeScript');
});`;
  const source = `${sales()}new Sales();\n`;
  const folder = makeProject({
    ...esm,
    'main.js': source,
    'clean.js': withGetter(source),
    'spy.cjs': spy,
  });
  const run = async (...args) =>
    (await execute(process.execPath, ['-r', './spy.cjs', cli, 'run', ...args], { cwd: folder }))
      .stderr;
  expect(await run('clean.js')).not.toContain('loaded TypeScript');
  const text = await run('--out', 'trace.json', 'main.js');
  expect(text).toContain('loaded TypeScript');
  expect(text).toMatch(
    /edit: +main.js:7\n.*class Sales.*\n +- +region = 'north';\n +\+ +get region\(\) \{/,
  );

  const report = async (format) =>
    JSON.parse((await initrace(folder, 'report', 'trace.json', '--format', format)).stdout);
  const edit = { line: 8, column: 3, endLine: 8, endColumn: 20 };
  const getter = "get region() {\n    return 'north';\n  }";
  expect((await report('json')).findings[0]).toMatchObject({
    fix: expect.stringContaining('getter'),
    edits: [{ file: 'main.js', ...edit, text: getter }],
  });
  expect((await report('sarif')).runs[0].results[0].fixes[0].artifactChanges).toEqual([
    {
      artifactLocation: { uri: 'main.js', uriBaseId: '%SRCROOT%' },
      replacements: [
        {
          deletedRegion: { startLine: 8, startColumn: 3, endLine: 8, endColumn: 20 },
          insertedContent: { text: getter },
        },
      ],
    },
  ]);
});
