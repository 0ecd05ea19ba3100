import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, cpuTimeOf, interleave, root, type Row, runNode } from '../measure.ts';

const FOLDER_SIZE = 50;
const tsc = join(root, 'node_modules/typescript/bin/tsc');

/** A class in each file, four to a chain, and a barrel in each folder. */
function writeProject(folder: string, count: number): string {
  const write = (path: string, text: string): void => {
    mkdirSync(join(folder, path, '..'), { recursive: true });
    writeFileSync(join(folder, path), text);
  };
  write('tsconfig.json', '{ "compilerOptions": { "target": "ES2022", "module": "preserve" } }');
  for (let index = 0; index < count; index++) {
    const part = Math.floor(index / FOLDER_SIZE);
    const isDerived = (index % FOLDER_SIZE) % 4 > 0;
    const helper = part > 0 ? `C${Math.floor((part - 1) / 2) * FOLDER_SIZE}` : 'Object';
    write(
      `p${part}/c${index}.ts`,
      `${isDerived ? `import { C${index - 1} } from './c${index - 1}';` : ''}
${part > 0 ? `import { ${helper} } from '../p${Math.floor((part - 1) / 2)}';` : ''}
export class C${index} ${isDerived ? `extends C${index - 1} ` : ''}{
  items${index}: string[] = [];
  label${index}: string;
  constructor(options: { name?: string; eager?: boolean } = {}) {
    ${isDerived ? 'super(options);' : ''}
    this.label${index} = options.name ?? 'item';
    if (options.eager) this.add${index}(this.label${index});
  }
  add${index}(item: string): void {
    this.items${index}.push(item.trim());
  }
  make${index}(): object {
    return new ${helper}();
  }
}\n`,
    );
    const names = Array.from({ length: FOLDER_SIZE }, (_, at) => `./c${part * FOLDER_SIZE + at}`);
    if (index % FOLDER_SIZE === 0)
      write(`p${part}/index.ts`, names.map((name) => `export * from '${name}';\n`).join(''));
  }
  return folder;
}

export const check: Row = async ({ repeats, scratch }) => {
  const [small, large] = [500, 5000].map((count) =>
    writeProject(join(scratch, `check-${count}`), count),
  ) as [string, string];
  const checkOwn = (): Promise<number> =>
    cpuTimeOf([cli, 'check', '--project', '.', '--format', 'short']);
  await checkOwn(); // Fills the cache of bytecode.
  await cpuTimeOf([cli, 'check'], small);
  const times = await interleave(repeats, {
    own: checkOwn,
    tsc: () => cpuTimeOf([tsc, '--noEmit', '--incremental', 'false']),
    small: () => cpuTimeOf([cli, 'check'], small),
    large: () => cpuTimeOf([cli, 'check'], large),
  });
  const { stdout } = await runNode(
    [join(root, 'bench/workloads/relint.mjs'), 'p99/c4953.ts'],
    large,
  );
  const unit = 'ms';
  return [
    {
      work: '`check` on initrace itself, CPU',
      unit,
      measured: times.own,
      besideName: 'tsc --noEmit',
      beside: times.tsc,
      target: 0.5,
    },
    {
      work: '`check` on 5,000 files, CPU',
      unit,
      measured: times.large,
      besideName: '500 files',
      beside: times.small,
      target: 10,
    },
    {
      work: 'linting one of them again after an edit, CPU',
      unit,
      measured: JSON.parse(stdout) as number[],
      target: 200,
    },
  ];
};
