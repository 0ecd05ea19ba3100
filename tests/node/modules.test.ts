import { symlinkSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeProject } from '../support/project.ts';
import { BUG, BUGGY, earlyRead, ESM, traced } from './support.ts';

const EXPORTED = `${BUG}export { Sales };\n`;

test('every kind of file is traced, whichever kind loads it', async () => {
  const folder = makeProject({
    ...ESM,
    'main.ts': `
      import { createRequire } from 'node:module';
      import * as a from './a.mjs';
      import { Sales as B, hasCache, deep } from './b.cjs';
      import { Sales as C } from './c.cjs';
      import * as d from './d.js';
      import data from './data.json';
      const require = createRequire(import.meta.url);
      const all = [a.Sales, B, C, d.Sales, require('./e.mjs').Sales, require('./f.js').Sales];
      console.log(all.map((Class) => new Class().region).join(), hasCache, deep, data.n);`,
    'a.mts': EXPORTED,
    'b.cts': `${EXPORTED}export const hasCache = !!require.cache; export * from './deep.cjs';`,
    'deep.cts': 'export const deep: number = 7;',
    'c.cjs': `${BUG}if (require.cache) exports.Sales = Sales;`,
    'd.js': EXPORTED,
    'e.mjs': `export * from './e-inner.mjs';`,
    'e-inner.mjs': EXPORTED,
    'f.ts': `export * from './f-inner.js'; export const url: string = import.meta.url;`,
    'f-inner.ts': EXPORTED,
    'data.json': { n: 1 },
  });
  const run = await traced(folder, 'main.ts');
  expect(run.stdout, run.stderr).toBe('north,north,north,north,north,north true 7 1\n');
  expect(run.findings).toEqual(
    ['a.mts', 'b.cts', 'c.cjs', 'd.js', 'e-inner.mjs', 'f-inner.ts'].map((file) => earlyRead(file)),
  );
});

describe.each(['module', 'commonjs'])('in a package of type %s', (type) => {
  test('imports resolve as they do for tsc', async () => {
    const folder = makeProject({
      'package.json': { type, imports: { '#internal': './src/internal.js' } },
      'config/base.json': `// shared\n{ "compilerOptions": { "paths": { "@app/*": ["../src/*"] }, }, }`,
      'tsconfig.json': { extends: './config/base.json' },
      'main.ts': `
        import { a } from './src/a';
        import { b } from './src/b.js';
        import { c } from './src/folder';
        import { d } from '@app/d.service';
        import { e } from '#internal';
        import { Sales } from '@shop/model';
        console.log(a, b, c, d, e, new Sales().region);`,
      'src/a.ts': 'export const a = 1;',
      'src/b.ts': 'export const b = 2;',
      'src/b.js': 'throw new Error("stale output")',
      'src/folder/index.tsx': 'export const c = 3;',
      'src/d.service.ts': 'export const d = 4;',
      'src/internal.ts': 'export const e = 5;',
      'packages/model/package.json': { name: '@shop/model', type, exports: './index.ts' },
      'packages/model/index.ts': EXPORTED,
    });
    mkdirSync(join(folder, 'node_modules/@shop'), { recursive: true });
    symlinkSync(join(folder, 'packages/model'), join(folder, 'node_modules/@shop/model'));
    const run = await traced(folder, 'main.ts');
    expect(run.stdout).toBe('1 2 3 4 5 north\n');
    expect(run.findings).toEqual([earlyRead('packages/model/index.ts')]);
    expect(run.trace.imports).toContainEqual({ from: 'main.ts', to: 'src/d.service.ts' });
    expect(run.trace.imports).toContainEqual({ from: 'main.ts', to: 'packages/model/index.ts' });
  });

  test('types are imported and re-exported without `type`', async () => {
    const folder = makeProject({
      'package.json': { type },
      'main.ts': `import * as all from './barrel'; import { Shape } from './shapes';
        const shape: Shape = {}; console.log(Object.keys(all).sort().join());`,
      'barrel.ts': `import { Size } from './shapes'; export { Size };
        export { Shape, Circle, Deep, Later } from './shapes'; export { Ambient } from './ambient';`,
      'shapes.ts': `export interface Shape {} export type Size = number; export class Circle {}
        export * from './deep'; export type Later = 1;`,
      'deep.ts': 'interface Inner {} export { Inner as Deep };',
      'ambient.d.ts': 'export interface Ambient {}',
    });
    expect((await traced(folder, 'main.ts')).stdout).toBe('Circle\n');

    // The cached barrel depends on a file other than itself.
    writeFileSync(
      join(folder, 'shapes.ts'),
      `export interface Shape {} export type Size = number; export class Circle {}
       export * from './deep'; export const Later = 1;`,
    );
    expect((await traced(folder, 'main.ts')).stdout).toBe('Circle,Later\n');
  });

  test('the edges of an import cycle are kept, though its files never finish', async () => {
    const folder = makeProject({
      'package.json': { type },
      'main.ts': `import { Animal } from './animal'; Animal.pet();`,
      'animal.ts': `import { Dog } from './dog'; export class Animal { static pet() { new Dog(); } }`,
      'dog.ts': `import { Animal } from './animal'; export class Dog extends Animal {}`,
    });
    const run = await traced(folder, 'main.ts');
    expect(run.exitCode).toBe(1);
    expect(run.trace.imports).toEqual([
      { from: 'animal.ts', to: 'dog.ts' },
      { from: 'dog.ts', to: 'animal.ts' },
      { from: 'main.ts', to: 'animal.ts' },
    ]);
    expect(run.findings).toEqual([expect.stringMatching(/^class-before-init .* dog.ts:1$/)]);
  });

  test('a path may hold spaces, accents, # and %', async () => {
    const folder = makeProject({
      'my app #1/package.json': { type },
      'my app #1/é 100%/main #2.ts': `import { Sales } from './c# é'; new Sales(); throw new Error();`,
      'my app #1/é 100%/c# é.ts': EXPORTED,
    });
    const run = await traced(join(folder, 'my app #1'), 'é 100%/main #2.ts');
    expect(run.findings).toEqual([earlyRead('é 100%/c# é.ts')]);
    expect(decodeURIComponent(run.stderr.replaceAll('%/', '%25/'))).toContain('main #2.ts:1:');
  });
});

test.each([
  ['top-level await', `import { n } from './n'; console.log(await n, typeof import.meta.url);`],
  ['CommonJS names', `import { n } from './n'; console.log(n, typeof __dirname);`],
  ['import = require', `import m = require('./n'); console.log(m.n, typeof __filename);`],
])('with no package.json, a file that uses %s runs', async (_, main) => {
  const folder = makeProject({ 'main.ts': main, 'n.ts': 'export const n: number = 1;' });
  expect((await traced(folder, 'main.ts')).stdout).toBe('1 string\n');
});

test('between JavaScript modules, an import that Node rejects still fails', async () => {
  const folder = makeProject({ 'main.mjs': `import './other';`, 'other.js': '' });
  const run = await traced(folder, 'main.mjs');
  expect(run.exitCode).toBe(1);
  expect(run.stderr).toContain('ERR_MODULE_NOT_FOUND');
});

test.each(['ts', 'mjs', 'cjs'])(
  'a .%s file reads the same however it is saved',
  async (extension) => {
    const utf16 = Buffer.from(`\uFEFF${BUGGY}`, 'utf16le');
    const forms = {
      bom: `\uFEFF${BUGGY}`,
      crlf: BUGGY.replaceAll('\n', '\r\n'),
      shebang: `#!/usr/bin/env node\n${BUGGY.replace('{\n', '{')}`,
      utf16be: Buffer.from(utf16).swap16(),
      utf16le: utf16,
    };
    const files = Object.entries(forms).map(
      ([name, text]) => [`${name}.${extension}`, text] as const,
    );
    const folder = makeProject({
      ...Object.fromEntries(files),
      'tsconfig.json': Buffer.from(
        '\uFEFF{ "compilerOptions": { "target": "ES2022" } }',
        'utf16le',
      ),
      'main.mjs': files.map(([name]) => `import './${name}';`).join('\n'),
    });
    const run = await traced(folder, 'main.mjs');
    expect(run.stdout).toBe('sales undefined\n'.repeat(files.length));
    expect(run.findings).toEqual(files.map(([name]) => earlyRead(name)));
  },
);

test('a module that a cycle kept from starting is read from the disk, with its secrets masked', async () => {
  const folder = makeProject({
    ...ESM,
    'main.ts': `import './models/index.js';`,
    'models/index.ts': `export * from './post.js';\nexport * from './user.js';\n`,
    'models/post.ts': `import { UserSchema } from './index.js';\nexport const PostSchema = { author: UserSchema };\n`,
    'models/user.ts': `export const UserSchema = { password: 'k3Jx9Qm2Lp7w' };\n`,
  });
  const { findings, stderr, text } = await traced(folder, 'main.ts');
  expect(findings).toEqual(['variable-before-init UserSchema models/post.ts:2']);
  expect(stderr).toContain('models/user.ts:1:14');
  expect(stderr).toContain(`+ import { UserSchema } from './user.js';`);
  expect(text).not.toContain('k3Jx9Qm2Lp7w');
});

test('a listener on `process` outlives a failed construction', async () => {
  const folder = makeProject({
    'main.js': `class A { constructor() { process.on('exit', () => this); throw new Error(); } }\ntry { new A(); } catch {}`,
  });
  expect((await traced(folder, 'main.js')).findings).toEqual(['leaked-this undefined main.js:1']);
});
