/** What a program could once notice of its host. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, execute, initrace, makeProject, node } from '../support/project.ts';
import { BUG, BUGGY, earlyRead, ESM, nodeOfVersion, traced } from './support.ts';

test("the program's mocks of fs see the program's calls alone", async () => {
  const folder = makeProject({
    'bug.js': BUGGY,
    'main.js': `const fs = require('node:fs'), calls = [];
      const real = { ...fs };
      for (const name of Object.keys(fs).filter((name) => name.endsWith('Sync')))
        fs[name] = (...args) => (calls.push(name), real[name](...args));
      fs.openSync = fs.writeSync = () => calls.push('fake');
      require('./bug.js');
      setTimeout(() => console.log(calls.join()), 5);`,
  });
  const plain = await execute(process.execPath, ['main.js'], { cwd: folder });
  const run = await traced(folder, '--', 'node', 'main.js');
  expect(run).toMatchObject({ stdout: plain.stdout, findings: [earlyRead('bug.js')] });
});

test('descriptors above 2 are passed on', async () => {
  const folder = makeProject({
    'main.js': `${BUG}const fs = require('node:fs');
      fs.writeSync(3, 'three'); fs.writeSync(9, 'nine'); console.log(fs.readFileSync(7, 'utf8'));`,
  });
  const script = `printf piped | "$@" 3>three.txt 9>nine.txt 7<&0 </dev/null`;
  const args = ['-c', script, 'sh', process.execPath, cli, 'run', 'main.js'];
  expect((await execute('sh', args, { cwd: folder })).stdout).toBe('piped\n');
  const written = ['three', 'nine'].map((name) =>
    readFileSync(join(folder, `${name}.txt`), 'utf8'),
  );
  expect(written).toEqual(['three', 'nine']);
});

test('util.getCallSites() gives the positions and frames of the untraced run', async () => {
  const folder = makeProject({
    'main.js': `require('./sites.js');`,
    'sites.js': `const { getCallSites } = require('node:util');
      const show = (sites) => console.log(sites.map(({ scriptId, ...site }) => JSON.stringify(site)).join('\\n'));
      class A { a = 1; constructor() { this.b = this.a + 1; show(getCallSites(12)); show(getCallSites({ sourceMap: true })); } } new A();`,
  });
  const plain = await execute(nodeOfVersion(24), ['main.js'], { cwd: folder });
  const run = await traced(folder, '--', nodeOfVersion(24), 'main.js');
  expect(plain.stdout).toContain('"column":66');
  expect(run.stdout).toBe(plain.stdout);
});

test.each(['module', 'commonjs'])(
  '`run FILE` resolves as tsc does, in a package of type %s',
  async (type) => {
    const folder = makeProject({
      'package.json': {
        type,
        imports: {
          '#built': './dist/built.js',
          '#stale': './dist/stale.js',
          '#pick': { source: './src/pick.ts', default: './gone.js' },
        },
      },
      'tsconfig.json': {
        compilerOptions: {
          outDir: 'dist',
          rootDir: type === 'module' ? 'src' : undefined,
          customConditions: ['source'],
        },
      },
      'dist/stale.js': `throw new Error('stale');`,
      'src/data.json': { name: 'shop', 'a-b': 1 },
      ...Object.fromEntries(
        ['built', 'stale', 'pick'].map((name) => [
          `src/${name}.ts`,
          `export const ${name}: number = 1;`,
        ]),
      ),
      'src/main.ts': `${BUG}import data, { name } from './data.json';
      import { built } from '#built'; import { stale } from '#stale'; import { pick } from '#pick';
      console.log(name, data['a-b'], built + stale + pick);`,
    });
    expect((await initrace(folder, 'run', 'src/main.ts')).stdout).toBe('shop 1 3\n');
  },
);

test('`import source` runs, and syntax that only a later TypeScript may know is not called a mistake', async () => {
  const folder = makeProject({
    ...ESM,
    'empty.wasm': Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0),
    'main.ts': `${BUGGY}import source empty from './empty.wasm';
      console.log(empty instanceof WebAssembly.Module, empty === (await import.source('./empty.wasm')));`,
    'later.ts': 'const a = 1 |> b;',
    'node_modules/typescript/package.json': { version: '7.0.2' },
  });
  const run = await execute(nodeOfVersion(24), [cli, 'run', 'main.ts'], { cwd: folder });
  expect(run.stdout).toBe('sales undefined\ntrue true\n');
  expect(run.stderr).toContain('main.ts:6');
  expect((await node(folder, cli, 'run', 'later.ts')).stderr).toMatch(
    /TypeScript 6\.\d\. If the project's 7\.0\.2/,
  );
});
