import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installed } from '../../scripts/installed.ts';
import { execute, makeProject, node, root } from '../support/project.ts';
import { BUGGY, earlyRead, ESM, traced, WIPE, wipeIn } from './support.ts';

test.each([
  ['no tsconfig', {}, 'undefined'],
  ['an old target', { 'tsconfig.json': { compilerOptions: { target: 'ES2020' } } }, 'bound'],
  ['target ES5', { 'tsconfig.json': { compilerOptions: { target: 'ES5' } } }, 'bound'],
  [
    'a setting inherited from a package',
    {
      'tsconfig.json': { extends: 'shared-config/base.json' },
      'node_modules/shared-config/package.json': { name: 'shared-config' },
      'node_modules/shared-config/base.json': {
        compilerOptions: { target: 'ESNext', useDefineForClassFields: false },
      },
    },
    'bound',
  ],
  [
    'a referenced project',
    {
      'tsconfig.json': { files: [], references: [{ path: './tsconfig.app.json' }] },
      'tsconfig.app.json': { include: ['*.ts'], compilerOptions: { target: 'ES2019' } },
    },
    'bound',
  ],
  [
    'the nearest project, when references form a cycle that leaves the file out',
    {
      'tsconfig.json': {
        files: [],
        references: [{ path: './other.json' }],
        compilerOptions: { target: 'ES2019' },
      },
      'other.json': { files: [], references: [{ path: '.' }] },
    },
    'bound',
  ],
])('fields follow %s', async (_, files, model) => {
  const run = await traced(makeProject({ ...files, 'main.ts': WIPE }), 'main.ts');
  expect(run.stdout).toBe(`${model}\n`);
  expect(run.findings).toEqual(model === 'bound' ? [] : [wipeIn('main.ts')]);
});

test.each([
  ['5.9', []],
  ['7.0', [wipeIn('main.ts')]],
])(
  "with TypeScript %s, the program does what the project's tsc makes of it",
  async (version, findings) => {
    const typescript = installed('typescript', version);
    const folder = makeProject({
      'package.json': {},
      'tsconfig.json': { compilerOptions: { outDir: 'dist', noCheck: true } },
      'main.ts': `${WIPE}console.log((function () { return this === undefined; })());`,
    });
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(typescript, join(folder, 'node_modules/typescript'));
    expect(
      await execute(process.execPath, [join(typescript, 'bin/tsc')], { cwd: folder }),
    ).toMatchObject({ exitCode: 0 });

    const run = await traced(folder, 'main.ts');
    expect(run.stdout).toBe((await node(folder, 'dist/main.js')).stdout);
    expect(run.findings).toEqual(findings);
  },
);

test('references are followed to any depth, and give what `tsc --build` gives', async () => {
  const solution = (...paths: string[]) => ({
    files: [],
    references: paths.map((path) => ({ path })),
  });
  const compilerOptions = {
    target: 'ES2019',
    module: 'commonjs',
    outDir: '../dist',
    noCheck: true,
  };
  const folder = makeProject({
    'tsconfig.json': solution('./config/all.json'),
    'config/all.json': solution('./server.json'),
    'config/server.json': solution('./app.json'),
    'config/app.json': {
      include: ['../src'],
      compilerOptions: { ...compilerOptions, rootDir: '../src' },
    },
    'src/main.ts': WIPE,
  });
  await node(folder, join(root, 'node_modules/typescript/bin/tsc'), '--build');
  expect((await node(folder, 'dist/main.js')).stdout).toBe('bound\n');
  expect(await traced(folder, 'src/main.ts')).toMatchObject({ stdout: 'bound\n', findings: [] });
});

test('enums, namespaces, standard decorators and `using` are lowered', async () => {
  const folder = makeProject({
    ...ESM,
    'tsconfig.json': { compilerOptions: { target: 'ESNext', module: 'NodeNext' } },
    'main.ts': `${BUGGY}
      enum Size { Small = 1 }
      namespace Shop { export const enum Rate { Double = 2 } }
      const times = (n: number) => () => ({ init: (value: number) => value * n });
      class Box { @times(Shop.Rate.Double) accessor size = Size.Small; }
      { using file = { [Symbol.dispose]: () => console.log(new Box().size) }; }`,
  });
  const run = await traced(folder, 'main.ts');
  expect(run.stdout).toBe('sales undefined\n2\n');
  expect(run.findings).toEqual([earlyRead('main.ts')]);
});

test('decorator metadata names classes, and survives an imported interface', async () => {
  const folder = makeProject(
    {
      ...ESM,
      'tsconfig.json': {
        compilerOptions: {
          target: 'ES2022',
          experimentalDecorators: true,
          emitDecoratorMetadata: true,
        },
      },
      'parts.ts': 'export class Database {} export interface Options { n: number }',
      'main.ts': `import 'reflect-metadata';
        import { Database, Options } from './parts.js';
        const Injectable = (target: object) => {};
        @Injectable class Service { constructor(private db: Database, options: Options, n: number) {} }
        new Service(new Database(), { n: 1 }, 1);
        console.log(Reflect.getMetadata('design:paramtypes', Service).map((type) => type.name).join());`,
    },
    ['reflect-metadata'],
  );
  const run = await traced(folder, 'main.ts');
  expect(run.stdout).toBe('Database,Object,Number\n');
  expect(run.classes).toContain('Service');
});

test.each([
  ['main.tsx', { jsx: 'react', jsxFactory: 'h' }, 'h b'],
  ['main.jsx', { jsx: 'preserve', jsxImportSource: 'tiny' }, 'runtime b'],
])('JSX in %s follows %o', async (file, compilerOptions, expected) => {
  const folder = makeProject({
    ...ESM,
    'tsconfig.json': { compilerOptions },
    'node_modules/tiny/package.json': { exports: { './jsx-runtime': './runtime.mjs' } },
    'node_modules/tiny/runtime.mjs': `export const jsx = (tag) => 'runtime ' + tag;`,
    [file]: `${BUGGY}const h = (tag) => 'h ' + tag; console.log(<b />);`,
  });
  const run = await traced(folder, file);
  expect(run.stdout).toBe(`sales undefined\n${expected}\n`);
  expect(run.findings).toEqual([earlyRead(file)]);
});
