import { describe, expect, test } from 'vitest';
import { cli, execute, makeProject } from '../support/project.ts';
import { BUG, BUGGY, earlyRead, ESM, nodeOfVersion, readRun, WIPE, wipeIn } from './support.ts';

async function runOn(major: number, folder: string, ...args: string[]) {
  const node = nodeOfVersion(major);
  const words = args.map((word) => (word === 'node' ? node : word));
  const outcome = await execute(node, [cli, 'run', '--out', 'trace.json', ...words], {
    cwd: folder,
  });
  return { ...outcome, ...readRun(folder) };
}

describe.each([22, 24, 26])('Node %i', (major) => {
  test('runs TypeScript of both module kinds, with no warning', async () => {
    const folder = makeProject({
      ...ESM,
      'main.ts': `${BUGGY}import { n } from './old.cjs'; enum A { B = n } console.log(A.B);`,
      'old.cts': `${BUGGY}export const n: number = 1;`,
    });
    const run = await runOn(major, folder, 'main.ts');
    expect(run.stdout).toBe('sales undefined\nsales undefined\n1\n');
    expect(run.stderr).not.toMatch(/\(node:\d+\)/);
    expect(run.findings).toEqual([earlyRead('main.ts'), earlyRead('old.cts')]);
  });

  test("leaves Node's own type stripping in charge, whatever the tsconfig says", async () => {
    const folder = makeProject({
      ...ESM,
      'tsconfig.json': { compilerOptions: { useDefineForClassFields: false } },
      'main.ts': `${WIPE}import './old.cts';\nconsole.log(new Error().stack!.split('\\n')[1]);`,
      'old.cts': `${BUG}const sales: Sales = new Sales(); require('./older.cts');`,
      'older.cts': `${BUG}const sales: Sales = new Sales();\nconsole.log(new Error().stack!.split('\\n')[1]);`,
    });
    const plain = await execute(nodeOfVersion(major), ['main.ts'], { cwd: folder });
    const run = await runOn(major, folder, '--', 'node', 'main.ts');
    expect(plain.stdout).toMatch(/older.cts:9:13.*\nundefined\n.*main.ts:9:13/);
    expect(run.stdout).toBe(plain.stdout);
    expect(run.findings).toEqual([earlyRead('old.cts'), earlyRead('older.cts'), wipeIn('main.ts')]);

    const forced = await runOn(major, folder, '--fields', 'assign', '--', 'node', 'main.ts');
    expect(forced.stdout).toBe(plain.stdout.replace('undefined', 'bound'));
  });
});
