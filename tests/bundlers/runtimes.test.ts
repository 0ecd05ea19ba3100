import { expect, test } from 'vitest';
import { execute, makeProject, node } from '../support/project.ts';
import { bun, deno } from '../support/runtimes.ts';
import { earlyRead, onlyRun, reports, tsconfig } from './support.ts';

async function bundled() {
  const folder = makeProject(
    {
      ...reports,
      ...tsconfig(true),
      'src/main.ts': `import { SalesReport } from './sales';\nconsole.log(new SalesReport().heading);`,
      'build.mjs': `import { build } from 'esbuild';
        import initrace from 'initrace/esbuild';
        await build({
          entryPoints: ['src/main.ts'], bundle: true, format: 'esm', outdir: 'out', plugins: [initrace()],
        });`,
    },
    ['initrace', 'esbuild'],
  );
  expect(await node(folder, 'build.mjs')).toMatchObject({ exitCode: 0 });
  return folder;
}

const env = { DENO_NO_UPDATE_CHECK: '1', DENO_DIR: 'deno', DO_NOT_TRACK: '1', NO_COLOR: '1' };

test.each([
  ['Bun', bun, []],
  ['Deno', deno, ['run', '--allow-all']],
])('%s reports on a bundle', async (_, program, flags) => {
  const folder = await bundled();
  const run = await execute(program(), [...flags, 'out/main.js'], { cwd: folder, env });

  expect(run).toMatchObject({ stdout: 'sales undefined\n', exitCode: 0 });
  expect(run.stderr).toContain('src/sales.ts:8');
  expect(onlyRun(folder).findings).toMatchObject([earlyRead]);
});

test('without permissions, Deno still runs the bundle', async () => {
  const run = await execute(deno(), ['run', 'out/main.js'], { cwd: await bundled(), env });

  expect(run, run.stderr).toMatchObject({ stdout: 'sales undefined\n', exitCode: 0 });
  expect(run.stderr).toContain('--allow-all');
});
