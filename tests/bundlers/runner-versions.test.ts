import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, execute } from '../support/project.ts';
import {
  cleanEnv,
  earlyRead,
  newerNode,
  onlyRun,
  projectWith,
  readRun,
  reports,
  tsconfig,
} from './support.ts';
import { browserMode, tools } from './tools.ts';

const nodeFor = (tool: string) => (tool === 'Vitest 5' ? newerNode() : process.execPath);
const run = (node: string, cwd: string, ...args: string[]) =>
  // Jest before 28 finds `initrace/jest` from its own folder, which here is not inside the project.
  execute(node, args, { cwd, env: { ...cleanEnv, NODE_PATH: join(cwd, 'node_modules') } });
const traced = (node: string, cwd: string, ...args: string[]) =>
  run(node, cwd, cli, 'run', '--out', 'run.json', '--', node, ...args);

describe('Vitest', () => {
  const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--maxWorkers=1'];
  const named = [{ ...earlyRead, test: 'sales.test.ts > sales > has a heading' }];
  const project = (tool: string, files = {}) =>
    projectWith(tools[tool], {
      ...reports,
      ...tsconfig(true),
      'sales.test.ts': `import { describe, expect, test } from 'vitest';
        import { SalesReport } from './src/sales';
        describe('sales', () => {
          test('has a heading', () => expect(new SalesReport().heading).toBe('sales undefined'));
        });`,
      'plugin.config.mjs': `import initrace from 'initrace/vite';
        export default { plugins: [initrace()] };`,
      ...files,
    });

  test.each(['Vitest 3.0', 'Vitest 3.2', 'Vitest 5'])('%s is traced both ways', async (tool) => {
    const folder = project(tool);
    const plugged = await run(nodeFor(tool), folder, ...vitest, '--config=plugin.config.mjs');
    expect(plugged.exitCode, plugged.stdout + plugged.stderr).toBe(0);
    expect(onlyRun(folder).findings).toMatchObject(named);

    const { stdout, stderr } = await traced(nodeFor(tool), folder, ...vitest);
    expect(stdout, stderr).toContain('1 passed');
    expect(readRun(join(folder, 'run.json')).findings).toMatchObject(named);
  });

  test('Vitest 2 runs untraced, and one line says why', async () => {
    const folder = project('Vitest 2');
    const args = [...vitest, '--minWorkers=1'];
    for (const { stdout, stderr, exitCode } of [
      await run(process.execPath, folder, ...args, '--config=plugin.config.mjs'),
      await traced(process.execPath, folder, ...args),
    ]) {
      expect(exitCode, stderr).toBe(0);
      expect(stdout).toContain('1 passed');
      expect(stderr.match(/Vitest 2\.1\.9 is too old/g)).toHaveLength(1);
    }
  });

  test.each([
    ['Vitest 3.2', 'initrace()'],
    ['Vitest 4', ''],
    ['Vitest 5', 'initrace()'],
  ])('%s is traced in browser mode, with plugins: [%s]', async (tool, plugins) => {
    const folder = project(tool, {
      'vitest.config.mjs': browserMode(tool, plugins, { setupFiles: './setup.js' }),
      'setup.js': 'class Early { a = this.b.size; b = window; }\ntry { new Early(); } catch {}',
    });
    const { stdout, stderr, exitCode } = await (plugins ? run : traced)(
      nodeFor(tool),
      folder,
      ...vitest,
    );

    expect(exitCode, stdout + stderr).toBe(0);
    expect(stdout).toContain('1 passed');
    const { findings, trace } = plugins ? onlyRun(folder) : readRun(join(folder, 'run.json'));
    expect(findings.toSorted((a, b) => a.field.localeCompare(b.field))).toMatchObject([
      { field: 'b', at: { file: 'setup.js', line: 1 }, test: 'sales.test.ts' },
      ...named,
    ]);
    expect(trace.imports).toContainEqual({ from: 'src/sales.ts', to: 'src/report.ts' });
  });
});

describe('Jest', () => {
  const jest = ['node_modules/jest/bin/jest.js', '--cacheDirectory=.cache', '--no-watchman'];
  const named = [{ field: 'b', at: { file: 'early.js', line: 2 }, test: 'early.test.js > early' }];
  const project = (tool: string) =>
    projectWith(tools[tool], {
      'package.json': { jest: { testEnvironment: 'node' } },
      'early.js': "module.exports = class Early {\n  a = 'size ' + this.b;\n  b = 1;\n};",
      'early.test.js': "test('early', () => void new (require('./early'))());",
    });

  test.each(['Jest 27', 'Jest 28', 'Jest 29'])('%s is traced both ways', async (tool) => {
    const folder = project(tool);
    const configured = await run(process.execPath, folder, ...jest, '--runner=initrace/jest');
    expect(configured.exitCode, configured.stderr).toBe(0);
    expect(onlyRun(folder).findings).toMatchObject(named);

    const { stderr, exitCode } = await traced(process.execPath, folder, ...jest);
    expect(exitCode, stderr).toBe(0);
    expect(readRun(join(folder, 'run.json')).findings).toMatchObject(named);
  });

  test('Jest 26 runs untraced, and one line says why', async () => {
    const folder = project('Jest 26');
    for (const { stderr, exitCode } of [
      await run(process.execPath, folder, ...jest, '--runner=initrace/jest'),
      await traced(process.execPath, folder, ...jest),
    ]) {
      expect(exitCode, stderr).toBe(0);
      expect(stderr).toContain('1 passed');
      expect(stderr.match(/Jest 26\.6\.3 is too old/g)).toHaveLength(1);
    }
  });
});
