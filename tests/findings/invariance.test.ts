/** How a program looks, and how its values are shown, decides no finding. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import ts from 'typescript';
import { chai, describe, expect, test } from 'vitest';
import { caseFolders, filesOf } from './case-folders.ts';
import { commented, renamed } from './disguise.ts';
import { runFiles, type Variant } from './run-files.ts';

type Files = Record<string, string>;

const samples = join(import.meta.dirname, '../../samples');
const programs = [
  ...caseFolders,
  ...readdirSync(samples, { recursive: true, encoding: 'utf8' })
    .filter((path) => /(^|[\\/])main\.ts$/.test(path))
    .map((path) => ({ name: `samples/${path.slice(0, -8)}`, files: filesOf(join(samples, path, '..')) })),
];

async function findingsOf(files: Files, variant: Variant = {}, names = new Map<string, string>()) {
  const { config } = ts.parseConfigFileTextToJson('tsconfig.json', files['tsconfig.json'] ?? '{}');
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, '.');
  const { findings, exitCode } = await runFiles(
    files,
    { ...options, module: ts.ModuleKind.CommonJS, moduleResolution: undefined },
    variant,
  );
  const original = new Map([...names].map(([old, name]) => [name, old]));
  const lines = findings.map(
    ({ severity, kind, field = '', at }) =>
      `${severity} ${kind} ${original.get(field) ?? field} ${at.file}:${at.line}`,
  );
  return [...lines.sort(), `exit ${exitCode}`].join('\n');
}

/** A source of choices that fast-check can repeat from its seed. */
const picks = fc.infiniteStream(fc.nat()).map((numbers) => (count: number) => numbers.next().value % count);

chai.config.truncateThreshold = 0;
describe.each(programs)('$name', ({ name, files }) => {
  let expected: Promise<string>;
  const plain = () => (expected ??= findingsOf(files));

  test('with other names and with comments', async () => {
    const holds = fc.asyncProperty(fc.noBias(picks), async (pick) => {
      const { files: other, names } = renamed(files, pick);
      expect(await findingsOf(commented(other, pick), {}, names)).toBe(await plain());
    });
    const seed = [...name].reduce((sum, letter) => sum * 31 + letter.charCodeAt(0) | 0, 7);
    await fc.assert(holds, { seed, numRuns: Number(process.env.PROPERTY_RUNS ?? 2), endOnFailure: true, includeErrorInReport: true });
  });

  test('with --values types', async () => {
    expect(await findingsOf(files, { values: 'types' })).toBe(await plain());
  });

  test('compiled to ES2015', async () => {
    expect(await findingsOf(files, { compileTo: ts.ScriptTarget.ES2015 })).toBe(await plain());
  });
});
