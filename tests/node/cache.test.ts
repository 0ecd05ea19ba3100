import {
  appendFileSync,
  chmodSync,
  cpSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, execute, makeProject, root } from '../support/project.ts';
import { BUG, BUGGY, earlyRead, nodeOfVersion, readRun, WIPE, wipeIn } from './support.ts';

/** CommonJS is compiled on the program's own thread, so the program can tell whether that happened. */
const MAIN = `${WIPE}console.log(Object.keys(require.cache).some((file) => file.endsWith('compiler.cjs')) ? 'cold' : 'warm');`;

async function run(folder: string, flags: string[] = [], binary = cli) {
  const args = [binary, 'run', '--out', 'trace.json', ...flags, 'main.cts'];
  const env = { INITRACE_CACHE: join(folder, 'cache') };
  const { stdout } = await execute(process.execPath, args, { cwd: folder, env });
  return stdout.trim().replace('\n', ' ');
}

const entriesWith = (folder: string, text: string) =>
  readdirSync(join(folder, 'cache'))
    .map((name) => join(folder, 'cache', name))
    .filter((path) => statSync(path).isFile() && readFileSync(path).includes(text));

test('a warm run loads no TypeScript, and a change of content or options is seen', async () => {
  const folder = makeProject({ 'main.cts': MAIN });
  expect(await run(folder)).toBe('undefined cold');
  const cold = readRun(folder).text;
  expect(await run(folder)).toBe('undefined warm');
  expect(readRun(folder).text).toBe(cold);

  expect(await run(folder, ['--fields', 'assign'])).toBe('bound cold');
  writeFileSync(join(folder, 'tsconfig.json'), '{ "compilerOptions": { "target": "ES2020" } }');
  expect(await run(folder)).toBe('bound cold');
  writeFileSync(join(folder, 'main.cts'), MAIN.replace('bound', 'fresh'));
  expect(await run(folder)).toBe('fresh cold');
});

test('another build of the transformer does not use the entries', async () => {
  const copy = makeProject({ 'package.json': readFileSync(join(root, 'package.json')) }, [
    ...Object.keys(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).dependencies),
  ]);
  cpSync(join(root, 'dist'), join(copy, 'dist'), { recursive: true });
  const binary = join(copy, 'dist/cli/main.js');
  const folder = makeProject({ 'main.cts': MAIN });
  await run(folder, [], binary);
  expect(await run(folder, [], binary)).toBe('undefined warm');
  appendFileSync(join(copy, 'dist/tracer/hosts/compile/compiler.cjs'), '\n// rebuilt');
  expect(await run(folder, [], binary)).toBe('undefined cold');
});

test('a damaged entry is compiled again and repaired', async () => {
  const folder = makeProject({ 'main.cts': MAIN });
  await run(folder);
  // TypeScript's bytecode has `console.log` too.
  const entries = entriesWith(folder, "'cold' : 'warm'");
  expect(entries).toHaveLength(1);
  const entry = entries[0]!;
  const intact = readFileSync(entry, 'latin1');
  for (const damaged of [intact.replaceAll('console.log', 'console.dog'), intact.slice(0, 99)]) {
    writeFileSync(entry, damaged, 'latin1');
    expect(await run(folder)).toBe('undefined cold');
  }
  expect(await run(folder)).toBe('undefined warm');
});

test('a cache that cannot be written does no harm', async () => {
  const folder = makeProject({ 'main.cts': MAIN, cache: 'a file is in the way' });
  expect(await run(folder)).toBe('undefined cold');
  expect(readRun(folder).findings).toEqual([wipeIn('main.cts')]);
});

test('entries are for their owner only, and a folder that others can write to is not used', async () => {
  const folder = makeProject({ 'main.cts': MAIN });
  const cache = join(folder, 'cache');
  await run(folder);
  const entry = readdirSync(cache).find((name) => name !== 'node');
  expect(statSync(cache).mode & 0o777).toBe(0o700);
  expect(statSync(join(cache, entry!)).mode & 0o777).toBe(0o600);

  chmodSync(cache, 0o777);
  expect(await run(folder)).toBe('undefined cold');
  for (const name of readdirSync(cache)) rmSync(join(cache, name), { recursive: true });
  await run(folder);
  expect(readdirSync(cache)).toEqual([]);
});

test('a program does the same on a warm run as on a cold one', async () => {
  const folder = makeProject({
    'main.cjs': `#!/usr/bin/env node\n${BUGGY}
      const lines = (error) => error.stack.split('\\n').slice(0, 4).filter((line) => line.includes(__dirname));
      console.log(this === exports, arguments.length, require.main === module, Reflect.ownKeys(module));
      console.log(require('./first-line.cjs').map(lines));
      require('./imports.cjs').then((names) => {
        console.log(names);
        require('./throws.cjs');
      });`,
    'first-line.cjs': 'class A { e = new Error(); } module.exports = [new A().e, new Error()];',
    'imports.cjs': `${BUG}module.exports = new globalThis['Func' + 'tion']('return import("node:os")')().then((os) => os.EOL);`,
    'throws.cjs': `${BUG}const sales = new Sales(); sales.region.length.missing.call();`,
  });
  const env = { INITRACE_CACHE: join(folder, 'cache') };
  const plain = await execute(process.execPath, ['main.cjs'], { cwd: folder });
  const [, quoted] = /(throws\.cjs:8\n.*\n *\^)/.exec(plain.stderr)!;
  for (let round = 0; round < 3; round++) {
    const args = [cli, 'run', '--out', 'trace.json', 'main.cjs'];
    const { stdout, stderr } = await execute(process.execPath, args, { cwd: folder, env });
    expect(stdout).toBe(plain.stdout);
    expect(stderr).toContain(quoted);
    expect(readRun(folder).findings).toEqual([earlyRead('main.cjs', 7), earlyRead('throws.cjs')]);
  }
  // V8 would take the old bytecode for a text of the same length.
  writeFileSync(
    join(folder, 'first-line.cjs'),
    'class B { e = new Error(); } module.exports = [new B().e, new Error()];',
  );
  for (let round = 0; round < 2; round++) {
    const { stdout } = await execute(process.execPath, [cli, 'run', 'main.cjs'], {
      cwd: folder,
      env,
    });
    expect(stdout).toContain('new B');
  }
});

test('a file that another was compiled against is known by its content, not its size and time', async () => {
  const folder = makeProject({
    'main.mts': `${BUGGY}export { K } from './k.mjs'; import * as self from './main.mjs'; console.log(Object.keys(self));`,
  });
  const env = { INITRACE_CACHE: join(folder, 'cache') };
  for (const [text, keys] of [
    ['export type  K = 1', '[]'],
    ['export const K = 1', "[ 'K' ]"],
  ]) {
    writeFileSync(join(folder, 'k.mts'), text!);
    utimesSync(join(folder, 'k.mts'), 1000, 1000);
    const { stdout } = await execute(process.execPath, [cli, 'run', 'main.mts'], {
      cwd: folder,
      env,
    });
    expect(stdout).toBe(`sales undefined\n${keys}\n`);
  }
});

test("initrace's own bytecode and TypeScript's are kept once, and repaired if damaged", async () => {
  const folder = makeProject({ 'main.cts': MAIN });
  const bundles = () => entriesWith(folder, 'bundleBytecode');
  const stamps = () => bundles().map((path) => statSync(path).mtimeMs);
  await run(folder);
  // The command, the hooks, and TypeScript for instrumenting and for the suggested edit.
  const first = stamps();
  expect(first).toHaveLength(4);
  appendFileSync(join(folder, 'main.cts'), '// edited');
  expect(await run(folder)).toBe('undefined cold');
  expect(stamps()).toEqual(first);

  for (const path of bundles()) writeFileSync(path, readFileSync(path).fill(1, 1000, 5000));
  appendFileSync(join(folder, 'main.cts'), ' again');
  expect(await run(folder)).toBe('undefined cold');
  expect(readRun(folder).findings).toEqual([wipeIn('main.cts')]);
  expect(bundles().filter((path) => readFileSync(path).includes(Buffer.alloc(4000, 1)))).toEqual(
    [],
  );
});

test('a warm run shows the same edit without loading TypeScript for it', async () => {
  const folder = makeProject({
    'main.js': BUGGY,
    'spy.cjs': `process.on('exit', () => console.log(Object.keys(require.cache).some((file) => file.endsWith('suggest.cjs'))));`,
  });
  const env = { INITRACE_CACHE: join(folder, 'cache') };
  const args = ['--require', './spy.cjs', cli, 'run', '--out', 'trace.json', 'main.js'];
  const cold = await execute(process.execPath, args, { cwd: folder, env });
  const warm = await execute(process.execPath, args, { cwd: folder, env });
  expect([cold.stdout, warm.stdout]).toEqual([
    'sales undefined\ntrue\n',
    'sales undefined\nfalse\n',
  ]);
  expect(warm.stderr).toBe(cold.stderr);
});

test('secrets in source text are masked on a warm run as on a cold one', async () => {
  const folder = makeProject({
    'main.mjs': `${BUGGY}import './literal.cjs'; const dbPassword = 'made-up-Pa55word';`,
    'literal.cjs': `${BUGGY}const same = 'made-up-T0ken-value';`,
  });
  const env = { INITRACE_CACHE: join(folder, 'cache'), API_TOKEN: 'made-up-T0ken-value' };
  const args = [cli, 'run', '--out', 'trace.json', 'main.mjs'];
  for (let round = 0; round < 2; round++) {
    await execute(process.execPath, args, { cwd: folder, env });
    const { text } = readRun(folder);
    expect(text).toContain('const dbPassword');
    expect(text).toContain('const same');
    expect(text).not.toContain('made-up');
  }
});

test('`run --help` and a mistyped flag leave no bytecode, which would lack most of the command', async () => {
  const folder = makeProject({ 'main.js': BUG });
  const options = { cwd: folder, env: { INITRACE_CACHE: join(folder, 'cache') } };
  const help = await execute(process.execPath, [cli, 'run', '--help'], options);
  expect(help.stdout).toContain('--include <package-or-glob>');
  const mistyped = await execute(process.execPath, [cli, 'run', '--opne', 'main.js'], options);
  expect(mistyped.stderr).toContain('Did you mean --open?');
  expect(entriesWith(folder, 'bundleBytecode')).toEqual([]);
});

test.each([
  ['LF', 'main.cjs', '', '\n'],
  ['CRLF', 'main.cjs', '', '\r\n'],
  ['CR', 'main.cjs', '', '\r'],
  ['CR', 'main.mjs', '', '\r'],
  ['U+2028', 'main.cjs', '', '\u2028'],
  ['U+2029', 'main.mjs', '', '\u2029'],
  ['a byte order mark', 'main.cjs', '\uFEFF', '\n'],
  ['two byte order marks', 'main.cjs', '\uFEFF\uFEFF', '\n'],
])(
  'stack, crash and source are the same cold and warm, with %s in %s',
  async (_, name, mark, end) => {
    const lines = [
      '// Größe, 大小',
      'class Box {',
      '  size = this.measure(); measure() { return this.parts.length; }',
      '  parts = [];',
      '}',
      'new Box();',
    ];
    const source = lines.join(end);
    const folder = makeProject({ [name]: mark + source });
    const options = { cwd: folder, env: { INITRACE_CACHE: join(folder, 'cache') } };
    const places = (stderr: string) => stderr.match(/^ {4}at .*main\.[cm]js:\d+:\d+/gm);
    const header = `${join(folder, name)}:3\n${lines[2]}\n${' '.repeat(lines[2].indexOf('length'))}^\n`;
    const plain = await execute(process.execPath, [name], options);
    expect(places(plain.stderr)).toHaveLength(4);
    expect(plain.stderr).toContain(header);
    for (let round = 0; round < 3; round++) {
      const args = [cli, 'run', '--out', 'trace.json', name];
      const { stderr } = await execute(process.execPath, args, options);
      expect(places(stderr)).toEqual(places(plain.stderr));
      expect(stderr).toContain(header);
      expect(JSON.parse(readRun(folder).text).files[0].text).toBe(source);
    }
  },
);

test('the processes of a command leave instrumenting to the run, and get their own errors', async () => {
  const folder = makeProject({
    'a.cts': MAIN,
    'b.cts': MAIN,
    'broken.cts': 'const a = ;',
    'main.cjs': `for (const file of ['a.cts', 'b.cts', 'broken.cts'])
      require('node:child_process').spawnSync(process.execPath, [file], { stdio: 'inherit' });`,
  });
  const env = { INITRACE_CACHE: join(folder, 'cache') };
  const args = [cli, 'run', '--out', 'trace.json', 'main.cjs'];
  const { stdout, stderr } = await execute(process.execPath, args, { cwd: folder, env });
  expect(stdout).toBe('undefined\nwarm\n'.repeat(2));
  expect(stderr).toContain('broken.cts:1:11: Expression expected');
  expect(readRun(folder).findings).toEqual([wipeIn('a.cts'), wipeIn('b.cts')]);
});

test('on a terminal, only a run with an empty cache shows progress', async () => {
  const folder = makeProject({ 'main.js': BUGGY });
  const options = { cwd: folder, env: { INITRACE_CACHE: join(folder, 'cache'), TERM: 'xterm' } };
  // The shell has a pipe for its child, as a test runner does.
  const command = `'${process.execPath}' '${cli}' run -- sh -c 'node main.js 2>&1 | cat'`;
  const onTerminal = () => execute('script', ['-qec', command, '/dev/null'], options);
  expect((await onTerminal()).stdout).toContain('instrumenting file 1, main.js');
  expect((await onTerminal()).stdout).not.toContain('instrumenting');
});

test("Node's compile cache is used where there is one, and `import()` works from it", async () => {
  const folder = makeProject({
    'main.cjs': `${BUG}new Sales(); new globalThis['Func' + 'tion']('return import("node:os")')().then((os) => console.log(typeof os.cpus));`,
  });
  const env = { INITRACE_CACHE: join(folder, 'cache'), NODE_DEBUG_NATIVE: 'COMPILE_CACHE' };
  const run = () => execute(nodeOfVersion(24), [cli, 'run', 'main.cjs'], { cwd: folder, env });
  await run();
  const { stdout, stderr } = await run();
  expect(stderr).toMatch(/main\.cjs was accepted/);
  expect(stdout).toBe('function\n');
});
