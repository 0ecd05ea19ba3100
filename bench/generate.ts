/** Projects to measure on. */
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from './measure.ts';

/** Writes the files into a new folder that finds this checkout's packages. */
export function writeProject(folder: string, files: Record<string, string>): string {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return folder;
}

/** `src/index.js` exports `models`: a class from each of `count` modules, in chains of four. */
export function library(count: number, format: 'module' | 'commonjs'): Record<string, string> {
  const isModule = format === 'module';
  const take = (n: number): string =>
    isModule ? `import Model${n} from './${n}.js';\n` : `const Model${n} = require('./${n}.js');\n`;
  const give = isModule ? 'export default' : 'module.exports =';
  const numbers = Array.from({ length: count }, (_, n) => n);
  function model(n: number): string {
    const hasBase = n % 4 > 0;
    const members = Array.from(
      { length: 10 },
      (_, m) =>
        `  items${n}_${m} = [];\n  add${n}_${m}(item) {\n    if (!this.items${n}_${m}.includes(item)) this.items${n}_${m}.push(item);\n    return this;\n  }\n`,
    );
    return `${hasBase ? take(n - 1) : ''}class Model${n}${hasBase ? ` extends Model${n - 1}` : ''} {
${members.join('')}  constructor(id) {
    ${hasBase ? 'super(id)' : 'this.id = id'};
    this.add${n}_0(id);
  }
}
${give} Model${n};\n`;
  }
  return {
    'package.json': JSON.stringify({ type: format }),
    'src/index.js': `${numbers.map(take).join('')}${give} [${numbers.map((n) => `Model${n}`).join(', ')}];\n`,
    ...Object.fromEntries(numbers.map((n) => [`src/${n}.js`, model(n)])),
  };
}
