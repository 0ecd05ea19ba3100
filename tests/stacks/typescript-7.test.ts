import { expect, test } from 'vitest';
import { read } from '../adoption/support.ts';
import { projectWith } from '../bundlers/support.ts';
import { initrace, node } from '../support/project.ts';

const MAIN = `class Grid {
  cells: number = this.area();
  columns = 4;
  area(): number {
    return this.columns * 2;
  }
}
console.log(new Grid().cells);
`;

test('run, why, check and fix work in a project whose compiler is TypeScript 7', async () => {
  const folder = projectWith(['typescript@7.1.2'], {
    'package.json': { type: 'module' },
    'main.ts': MAIN,
  });
  const tsc = (...args: string[]) => node(folder, 'node_modules/typescript/bin/tsc', ...args);
  expect(await tsc('--version')).toMatchObject({ stdout: 'Version 7.1.2\n' });
  await tsc('--init');
  expect((await tsc('--outDir', 'dist')).exitCode).toBe(0);

  const finding = 'main.ts:5:12: error read-before-init';
  for (const program of ['main.ts', 'dist/main.js'])
    expect(await initrace(folder, 'run', '--format=short', program)).toMatchObject({
      stdout: 'NaN\n',
      stderr: expect.stringContaining(finding),
    });
  expect((await initrace(folder, 'check', '--format=short')).stdout).toContain(finding);
  expect((await initrace(folder, 'why', 'Grid.columns', 'main.ts')).stderr).toMatch(
    /`Grid.columns` was `undefined` when `Grid.area\(\)`.* read it \(main.ts:5\)/,
  );

  await initrace(folder, 'fix', '--write', 'main.ts');
  expect(read(folder, 'main.ts')).toMatch(/columns = 4;\s+cells/);
  expect((await tsc('--outDir', 'dist')).exitCode).toBe(0);
  expect((await node(folder, 'dist/main.js')).stdout).toBe('8\n');
});
