/** Linting a file of three.js again after an edit, as an editor does with `initrace/eslint`. */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Linter } from 'eslint';
import { root, type Comparison, type Row } from '../measure.ts';

const BUG = 'class Box { area = this.side * 2; side = 3; }';
const edits = [
  { file: 'objects/SkinnedMesh.js', what: 'a class', added: '' },
  { file: 'objects/SkinnedMesh.js', what: 'a finding with a fix', added: BUG },
  { file: 'core/Object3D.js', what: 'the base of most classes', added: '' },
];
const WARM_UP = 3;

export const lint: Row = async ({ repeats, scratch }) => {
  const cwd = join(scratch, 'lint');
  cpSync(join(root, 'node_modules/three/src'), cwd, { recursive: true });
  const plugin = pathToFileURL(join(root, 'dist/tracer/hosts/eslint/eslint.js'));
  const { recommended } = (await import(plugin.href)).default.configs;
  const linter = new Linter({ cwd });
  return edits.map(({ file, what, added }): Comparison => {
    const path = join(cwd, file);
    const times = Array.from({ length: WARM_UP + repeats }, (_, turn) => {
      const text = `${readFileSync(path, 'utf8')}\n${added}\n// ${turn}`;
      const start = process.cpuUsage();
      const messages = linter.verify(text, [recommended], path);
      const { user, system } = process.cpuUsage(start);
      if (added && !messages.some(({ fix }) => fix)) throw new Error(`${file} has no fix.`);
      return (user + system) / 1000;
    });
    return { work: `lint again: ${what}`, unit: 'ms', measured: times.slice(WARM_UP), target: 200 };
  });
};
