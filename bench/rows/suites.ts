/** One generated suite under four test runners, beside coverage by c8. */
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installed } from '../../scripts/installed.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { library, writeProject } from '../generate.ts';
import { cli, cpuTimeOf, interleave, type Comparison, type Row } from '../measure.ts';

const FILES = 8;
const MODULES = 40;

const RUNNERS: Record<string, string[]> = {
  'node --test': ['--test'],
  Mocha: ['node_modules/mocha/bin/mocha.js'],
  Jest: ['node_modules/jest/bin/jest.js', '--runInBand'],
  Vitest: ['node_modules/vitest/vitest.mjs', 'run', '--globals'],
};

function suiteFor(runner: string): Record<string, string> {
  const format = runner === 'Jest' ? 'commonjs' : 'module';
  const head =
    format === 'module'
      ? `import assert from 'node:assert';\nimport models from '../src/index.js';`
      : `const assert = require('node:assert');\nconst models = require('../src/index.js');`;
  const test = (file: number): string => `${head}
${runner === 'node --test' ? `import { it } from 'node:test';` : ''}
for (const Model of models.filter((_, n) => n % ${FILES} === ${file}))
  for (let id = 0; id < 5; id++) it(Model.name + id, () => assert.equal(new Model(id).id, id));\n`;
  const tests = Array.from({ length: FILES }, (_, file) => [`test/${file}.test.js`, test(file)]);
  return { ...library(MODULES, format), ...Object.fromEntries(tests) };
}

export const suites: Row = async ({ repeats, scratch }) => {
  const c8 = join(installed('c8', '12.0.0'), 'bin/c8.js');
  const newFolder = (): string => mkdtempSync(join(scratch, 'suite-'));
  const out = join(scratch, 'suite.json');
  const lines: Comparison[] = [];
  for (const [runner, args] of Object.entries(RUNNERS)) {
    const cwd = writeProject(newFolder(), suiteFor(runner));
    const cache = newFolder();
    // Jest keeps the instrumented code too, in the temporary folder.
    async function traced(folder: string): Promise<number> {
      const words = [cli, 'run', '--out', out, '--', process.execPath, ...args];
      const ms = await cpuTimeOf(words, cwd, { INITRACE_CACHE: folder, TMPDIR: folder });
      if (parseTrace(readFileSync(out)).classes.length < MODULES)
        throw new Error(`${runner} was not traced.`);
      return ms;
    }
    const contenders = {
      beside: () => cpuTimeOf(args, cwd, { TMPDIR: cache }),
      warm: () => traced(cache),
    };
    await interleave(1, contenders);
    const { beside, warm, cold, coverage } = await interleave(repeats, {
      ...contenders,
      cold: () => traced(newFolder()),
      coverage: () => cpuTimeOf([c8, process.execPath, ...args], cwd, { TMPDIR: cache }),
    });
    const common = { unit: 'ms', besideName: 'untraced', beside } satisfies Partial<Comparison>;
    lines.push(
      { ...common, work: `${runner}, warm`, measured: warm, coverage, target: 1.5 },
      { ...common, work: `${runner}, empty cache`, measured: cold, target: 3 },
    );
  }
  return lines;
};
