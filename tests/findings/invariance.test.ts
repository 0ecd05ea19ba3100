/** How a program looks, and how its values are shown, decides no finding. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import ts from 'typescript';
import { chai, describe, expect, test } from 'vitest';
import { caseFolders } from './case-folders.ts';
import { commented, renamed } from './disguise.ts';
import { runFiles, type Variant } from './run-files.ts';

type Files = Record<string, string>;

const samples = join(import.meta.dirname, '../../samples');
const sourcesIn = (folder: string): Files =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((path) => path.endsWith('.ts'))
      .map((path) => [path.replaceAll('\\', '/'), readFileSync(join(folder, path), 'utf8')]),
  );
const programs = [
  ...caseFolders,
  ...readdirSync(samples, { recursive: true, encoding: 'utf8' })
    .filter((path) => /(^|[\\/])main\.ts$/.test(path))
    .map((path) => ({
      name: `samples/${path.slice(0, -8)}`,
      files: sourcesIn(join(samples, path, '..')),
    })),
];

async function findingsOf(files: Files, variant: Variant = {}, names = new Map<string, string>()) {
  const { config } = ts.parseConfigFileTextToJson('tsconfig.json', files['tsconfig.json'] ?? '{}');
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, '.');
  const { findings, exitCode, stdout } = await runFiles(
    files,
    { ...options, module: ts.ModuleKind.CommonJS, moduleResolution: undefined },
    variant,
  );
  const original = new Map([...names].map(([old, name]) => [name, old]));
  const lines = findings.map(
    ({ severity, kind, field = '', at }) =>
      `${severity} ${kind} ${original.get(field) ?? field} ${at.file}:${at.line}`,
  );
  return { stdout, findings: [...lines.sort(), `exit ${exitCode}`].join('\n') };
}

/** A source of choices that fast-check can repeat from its seed. */
const picks = fc
  .infiniteStream(fc.nat())
  .map((numbers) => (count: number) => numbers.next().value % count);

chai.config.truncateThreshold = 0;
describe.each(programs)('$name', ({ name, files }) => {
  let expected: ReturnType<typeof findingsOf>;
  const plain = () => (expected ??= findingsOf(files));

  test('with other names and with comments', async () => {
    const holds = fc.asyncProperty(fc.noBias(picks), async (pick) => {
      const { files: other, names } = renamed(files, pick);
      const { findings } = await findingsOf(commented(other, pick), {}, names);
      expect(findings).toBe((await plain()).findings);
    });
    const seed = [...name].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) | 0, 7);
    await fc.assert(holds, {
      seed,
      numRuns: Number(process.env.PROPERTY_RUNS ?? 2),
      endOnFailure: true,
      includeErrorInReport: true,
    });
  });

  test('with --values types', async () => {
    expect((await findingsOf(files, { values: 'types' })).findings).toBe((await plain()).findings);
  });

  test('compiled to ES2015', async () => {
    const { findings, stdout } = await findingsOf(files, { compileTo: ts.ScriptTarget.ES2015 });
    // Below ES2022, tsc assigns parameter properties first, which mends these programs.
    if (/parameter-propert(y-define|ies$)/.test(name)) {
      expect(stdout).not.toBe((await plain()).stdout);
      expect(findings).toBe('exit 0');
    } else expect(findings).toBe((await plain()).findings);
  });
});
