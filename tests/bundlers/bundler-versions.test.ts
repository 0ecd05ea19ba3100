import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { execute, node } from '../support/project.ts';
import {
  cleanEnv,
  cycle,
  deadCollector,
  earlyRead,
  library,
  newerNode,
  onlyRun,
  openPage,
  projectWith,
  reports,
  startNode,
  tsconfig,
} from './support.ts';
import { tools } from './tools.ts';

const app = {
  ...reports,
  ...tsconfig(true),
  'src/main.ts': "import { SalesReport } from './sales';\nconsole.log(new SalesReport().heading);",
};

async function build(cwd: string, args: string[], { program = process.execPath, env = {} } = {}) {
  const built = await execute(program, args, { cwd, env: { ...cleanEnv, ...env } });
  expect(built.exitCode, built.stdout + built.stderr).toBe(0);
  return built;
}

async function expectTraced(folder: string, bundle: string) {
  expect(await node(folder, bundle)).toMatchObject({ stdout: 'sales undefined\n', exitCode: 0 });
  const { findings, trace } = onlyRun(folder);
  expect(findings).toMatchObject([earlyRead]);
  expect(trace.imports).toContainEqual({ from: 'src/sales.ts', to: 'src/report.ts' });
}

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

test('Vite 5’s dev server is traced, with an included package and the imports of a cycle', async () => {
  const folder = projectWith(tools['Vitest 2'], {
    ...cycle,
    ...library,
    'index.html': `<script type="module" src="/src/panel.js"></script>
      <script type="module" src="/src/shape.js"></script>`,
    'src/panel.js': `import { Widget } from 'widgets';\nnew (class Panel extends Widget { size; })();`,
    'vite.config.mjs': `import initrace from 'initrace/vite';
      export default { plugins: [initrace({ include: 'widgets' })] };`,
  });
  const vite = ['node_modules/vite/bin/vite.js', '--port', '0', '--host', '127.0.0.1'];
  const { logged } = await openPage(browser, await startNode(folder, ...vite).url());

  expect(await logged('write-clobbered')).toContain('node_modules/widgets/index.js:2');
  expect(await logged('class-before-init')).toMatch(/shape\.js.*circle\.js/);
});

test.each([
  [
    'webpack 4.47.0',
    `require('webpack')({
      mode: 'development', entry: './main.js', output: { path: __dirname + '/out' },
      plugins: [require('initrace/webpack')()],
    }, (error) => { if (error) throw error; });`,
  ],
  [
    'Rollup 2.80.0',
    `require('rollup').rollup({ input: 'main.js', plugins: [require('initrace/rollup')()] })
      .then((bundle) => bundle.write({ dir: 'out' }));`,
  ],
])('%s builds untraced, and one line says why', async (tool, script) => {
  const folder = projectWith(tools.oldBundlers, {
    'main.js': 'class Box { constructor() { this.side = 2; } }\nconsole.log(new Box().side);',
    'build.cjs': script,
  });
  const { stderr } = await build(folder, ['build.cjs']);

  expect(stderr).toMatch(new RegExp(`^initrace: ${tool} is too old[^\\n]*\\n$`));
  expect(await node(folder, 'out/main.js')).toEqual({ stdout: '2\n', stderr: '', exitCode: 0 });
});

test('Rspack takes the webpack plugin', async () => {
  const folder = projectWith(tools.rustBundlers, {
    ...app,
    'build.mjs': `import { rspack } from '@rspack/core';
      import initrace from 'initrace/webpack';
      rspack({
        mode: 'development', target: 'node', entry: './src/main.ts',
        resolve: { extensions: ['.ts'] },
        module: { rules: [{ test: /\\.ts$/, loader: 'builtin:swc-loader',
          options: { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } } }] },
        plugins: [initrace()],
      }, (error, stats) => {
        if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
      });`,
  });
  await build(folder, ['build.mjs']);
  await expectTraced(folder, 'dist/main.js');
});

test('so does Rsbuild, whose production build stays plain', async () => {
  const folder = projectWith(tools.rustBundlers, {
    ...app,
    'rsbuild.config.mjs': `import initrace from 'initrace/webpack';
      export default {
        source: { entry: { main: './src/main.ts' } }, output: { filenameHash: false },
        server: { host: '127.0.0.1', port: 0 },
        tools: { rspack: { plugins: [initrace({ server: '${await deadCollector()}' })] } },
      };`,
  });
  const rsbuild = 'node_modules/@rsbuild/core/bin/rsbuild.js';
  await build(folder, [rsbuild, 'build']);
  expect(readFileSync(join(folder, 'dist/static/js/main.js'), 'utf8')).not.toContain('initrace');

  const { logged, errors } = await openPage(browser, await startNode(folder, rsbuild, 'dev').url());
  await logged('sales undefined');
  expect(await logged('read-before-init')).toContain('src/sales.ts:8');
  expect(errors).toEqual([]);
});

test('Rolldown takes the Rollup plugin', async () => {
  const folder = projectWith(tools.rustBundlers, {
    ...app,
    'rolldown.config.mjs': `import initrace from 'initrace/rollup';
      export default { input: 'src/main.ts', output: { file: 'main.mjs' }, plugins: [initrace()] };`,
  });
  await build(folder, ['node_modules/rolldown/bin/cli.mjs', '-c']);
  await expectTraced(folder, 'main.mjs');
});

test('so does tsdown, whose plain build is not instrumented', async () => {
  const folder = projectWith(tools.rustBundlers, {
    ...app,
    'package.json': { name: 'reports', type: 'module' },
    'tsdown.config.mjs': `import initrace from 'initrace/rollup';
      export default { entry: 'src/main.ts', plugins: [initrace()] };`,
  });
  const tsdown = ['node_modules/.bin/tsdown'];
  const { stderr } = await build(folder, tsdown, { program: newerNode() });
  expect(stderr).toContain('not instrumented');
  expect(readFileSync(join(folder, 'dist/main.mjs'), 'utf8')).not.toContain('initrace');

  await build(folder, tsdown, { program: newerNode(), env: { NODE_ENV: 'development' } });
  await expectTraced(folder, 'dist/main.mjs');
});

test('a bundler that cannot trace a module with runes leaves it to Svelte', async () => {
  const folder = projectWith(tools.frameworks, {
    'counter.svelte.js': 'export class Counter { count = $state(1); }',
    'main.js': `import { Counter } from './counter.svelte.js';\nconsole.log(new Counter().count);`,
    'build.mjs': `import { build } from 'rolldown';
      import { compileModule } from 'svelte/compiler';
      import initrace from 'initrace/rollup';
      const transform = (code, id) => (id.endsWith('.svelte.js') ? compileModule(code, {}).js : null);
      await build({
        input: 'main.js', output: { file: 'out.mjs' }, plugins: [{ name: 'svelte', transform }, initrace()],
      });`,
  });
  await build(folder, ['build.mjs']);
  expect(await node(folder, 'out.mjs')).toMatchObject({ stdout: '1\n', exitCode: 0 });
});
