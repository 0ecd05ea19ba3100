import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { execute, initrace, makeProject, node } from '../support/project.ts';
import {
  bin,
  cleanEnv,
  collectedRuns,
  cycle,
  deadCollector,
  earlyRead,
  library,
  onlyRun,
  openPage,
  readRun,
  reports,
  runFiles,
  serveBundle,
  startCollector,
  tsconfig,
} from './support.ts';

/** Each writes out/main.js from src/main.ts. The plugin is listed after the compiler on purpose. */
const tools = {
  esbuild: ({ options, platform }) => ({
    packages: ['esbuild'],
    command: ['build.mjs'],
    files: {
      'build.mjs': `import { build } from 'esbuild';
        import initrace from 'initrace/esbuild';
        await build({
          entryPoints: ['src/main.ts'], bundle: true, outdir: 'out', sourcemap: true,
          platform: '${platform}', plugins: [initrace(${options})],
        });`,
    },
  }),
  webpack: ({ options, platform }) => ({
    packages: ['webpack', 'ts-loader', 'typescript'],
    command: ['build.cjs'],
    files: {
      'build.cjs': `const initrace = require('initrace/webpack');
        require('webpack')({
          mode: process.env.NODE_ENV ?? 'development', devtool: 'source-map',
          target: '${platform === 'node' ? 'node' : 'web'}',
          entry: './src/main.ts',
          output: { path: __dirname + '/out', devtoolModuleFilenameTemplate: '[absolute-resource-path]' },
          resolve: { extensions: ['.ts', '.js'] },
          module: { rules: [{ test: /\\.ts$/, loader: 'ts-loader' }] },
          plugins: [initrace(${options})],
        }, (error, stats) => {
          if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
        });`,
    },
  }),
  Rollup: ({ options, platform }) => ({
    packages: ['rollup', 'esbuild'],
    command: [bin('rollup/dist/bin/rollup'), '-c'],
    files: {
      'rollup.config.mjs': `import { existsSync, readFileSync } from 'node:fs';
        import { resolve } from 'node:path';
        import { transform } from 'esbuild';
        import initrace from 'initrace/rollup';
        const tsconfigRaw = readFileSync('tsconfig.json', 'utf8');
        const typescript = {
          name: 'typescript',
          resolveId: (id) => ['src/' + id + '.ts', 'src/' + id + '.js', 'node_modules/' + id + '/index.js']
            .map((path) => resolve(path)).find((path) => existsSync(path)),
          transform: (code, id) => id.endsWith('.ts')
            ? transform(code, { loader: 'ts', tsconfigRaw, sourcemap: true, sourcefile: id }) : null,
        };
        export default {
          input: 'src/main.ts',
          output: { dir: 'out', format: '${platform === 'node' ? 'cjs' : 'es'}', sourcemap: true },
          plugins: [typescript, initrace(${options})],
        };`,
    },
  }),
};

const main = `import { Memo } from './memo';
import { SalesReport } from './sales';
const report = new SalesReport();
console.log(report.heading.toLowerCase(), new Memo('kept').text);
`;

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

describe.each(Object.keys(tools))('%s', (name) => {
  async function build(files, { options = {}, platform = 'node', env = {} } = {}) {
    const tool = tools[name]({ options: JSON.stringify(options), platform });
    const folder = makeProject(
      { ...reports, ...tsconfig(false), 'src/main.ts': main, ...files, ...tool.files },
      ['initrace', ...tool.packages],
    );
    const built = await execute(process.execPath, tool.command, {
      cwd: folder,
      env: { ...cleanEnv, ...env },
    });
    expect(built.exitCode, built.stderr).toBe(0);
    return { folder, built, bundle: readFileSync(join(folder, 'out/main.js'), 'utf8') };
  }

  test('a Node bundle reports, and keeps its trace when the collector is down', async () => {
    const files = { 'src/main.ts': `${main}report.fail();` };
    const { folder, bundle } = await build(files, { options: { server: await deadCollector() } });
    const run = await node(folder, '--enable-source-maps', 'out/main.js');

    expect(run).toMatchObject({ stdout: 'sales undefined kept\n', exitCode: 1 });
    expect(run.stderr).toMatch(/fail \(.*sales\.ts:11:11\)/);
    expect(run.stderr).toContain('read-before-init');
    expect(run.stderr).toMatch(/did not take the trace.*The trace is in \.initrace.\d/);
    const { trace, findings } = onlyRun(folder);
    expect(findings).toMatchObject([earlyRead]);
    expect(trace.files).toContainEqual(expect.objectContaining({ text: reports['src/sales.ts'] }));
    expect(bundle + JSON.stringify(trace)).not.toContain(folder);

    const joined = await initrace(folder, 'run', '--out', 'run.json', '--', 'node', 'out/main.js');
    expect(joined.stdout).toBe(run.stdout);
    expect(readRun(join(folder, 'run.json')).findings).toMatchObject([{ ...earlyRead, count: 1 }]);
    expect(runFiles(folder)).toHaveLength(1);
  });

  test("the project's tsconfig decides the fields, and the options decide the rest", async () => {
    const server = await startCollector(makeProject({}));
    const source = `// @ts-ignore\nimport { Widget } from 'widgets';\n${main}new Widget();`;
    const { folder } = await build(
      { ...tsconfig(true), ...library, 'src/main.ts': source },
      { options: { server, include: 'widgets', exclude: ['src/sales.ts'], values: 'types' } },
    );
    const run = await node(folder, 'out/main.js');

    expect(run.stdout).toBe('sales undefined undefined\n');
    const [{ id, trace, findings }] = await collectedRuns(server);
    expect(run.stderr).toContain(`#run=${id}`);
    expect(findings).toMatchObject([
      { kind: 'write-clobbered', at: { file: 'src/memo.ts', line: 9 } },
    ]);
    expect(trace.files.map((file) => file.path)).toContain('node_modules/widgets/index.js');
    expect(JSON.stringify(trace.constructions)).not.toContain('kept');
  });

  test('a browser bundle streams to the collector and names an import cycle', async () => {
    const site = makeProject({});
    const origin = await serveBundle(site, 'main.js');
    const server = await startCollector(site, '--allow-origin', origin);
    const source = `// @ts-ignore\nimport { Shape } from './shape';\nconsole.log(Shape.round());`;
    const { bundle } = await build(
      { ...cycle, 'src/main.ts': source },
      { options: { server }, platform: 'browser' },
    );
    writeFileSync(join(site, 'main.js'), bundle);

    const { logged, errors } = await openPage(browser, origin);
    const message = await logged('class-before-init');
    const [{ id, trace }] = await collectedRuns(server);
    expect(message).toContain(new URL(`#run=${id}`, server).href);
    expect(message).toMatch(/shape\.js.*circle\.js.*shape\.js|circle\.js.*shape\.js.*circle\.js/);
    expect(trace.imports).toContainEqual({ from: 'src/shape.js', to: 'src/circle.js' });
    expect(trace.imports).toContainEqual({ from: 'src/circle.js', to: 'src/shape.js' });
    expect(errors).toHaveLength(1);
  });

  test('a production build is instrumented only on request, and runs with no collector', async () => {
    const settings = { platform: 'browser', env: { NODE_ENV: 'production' } };
    const plain = await build({}, settings);
    expect(plain.bundle).not.toContain('initrace');
    expect(plain.built.stderr).toContain('`production: true`');

    const options = { production: true, server: await deadCollector() };
    const { folder } = await build({}, { ...settings, options });
    const { logged, errors } = await openPage(browser, await serveBundle(folder, 'out/main.js'));
    await logged('sales undefined kept');
    await logged('initrace serve --allow-origin http://127.0.0.1');
    expect(await logged('read-before-init')).toContain('src/sales.ts:8');
    expect(errors).toEqual([]);
  });

  test('positions follow the source map of a compiled file', async () => {
    const compiled = transformSync(
      `\n\n\nexport class Early {\n  a: number = this.b;\n  b = 1;\n}`,
      {
        loader: 'ts',
        sourcefile: '../lib/early.ts',
        sourcemap: 'inline',
        minifyWhitespace: true,
      },
    );
    const source = `// @ts-ignore\nimport { Early } from './early';\nnew Early();`;
    const { folder } = await build({ 'src/early.js': compiled.code, 'src/main.ts': source });
    await node(folder, 'out/main.js');

    expect(onlyRun(folder).findings).toMatchObject([{ at: { file: 'lib/early.ts', line: 5 } }]);
  });
});
