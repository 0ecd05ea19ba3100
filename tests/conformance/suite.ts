/** Reads a checkout of tc39/test262, as its INTERPRETING.md describes. */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { parse } from 'yaml';
import { InputError } from '../../tracer/trace/input-error.ts';

export const CLASS_FOLDERS = [
  'statements/class',
  'expressions/class',
  'expressions/super',
  'expressions/new.target',
];

export interface Test {
  /** Relative to test/language, with forward slashes. */
  name: string;
  source: string;
  flags: string[];
  /** The harness files to run first. */
  includes: string[];
  negative?: { phase: 'parse' | 'resolution' | 'runtime'; type: string };
}

const languageFolder = (checkout: string): string => join(checkout, 'test/language');

/** The names of the tests in these folders, or single files, of test/language. */
export function listTests(checkout: string, folders: string[]): string[] {
  if (!existsSync(join(checkout, 'harness/assert.js'))) {
    throw new InputError(`${checkout} is not a checkout of test262: it has no harness/assert.js.`);
  }
  const names = folders.flatMap((folder) => {
    const path = join(languageFolder(checkout), folder);
    if (!existsSync(path)) throw new InputError(`${path} does not exist.`);
    if (statSync(path).isFile()) return [folder];
    return readdirSync(path, { recursive: true, encoding: 'utf8' }).map((file) =>
      join(folder, file).replaceAll(sep, '/'),
    );
  });
  return [...new Set(names)].filter((name) => /(?<!_FIXTURE)\.js$/.test(name)).sort();
}

export function readTest(checkout: string, name: string): Test {
  const source = readFileSync(join(languageFolder(checkout), name), 'utf8');
  const frontMatter = /\/\*---([^]*?)---\*\//.exec(source)?.[1] ?? '';
  const metadata: Partial<Test> =
    parse(frontMatter.replace(/\r\n?/g, '\n'), { uniqueKeys: false, logLevel: 'error' }) ?? {};
  const { flags = [], includes = [], negative } = metadata;
  const harness = flags.includes('raw')
    ? []
    : ['assert.js', 'sta.js', ...(flags.includes('async') ? ['doneprintHandle.js'] : [])];
  return { name, source, flags, includes: [...harness, ...includes], negative };
}

/** The texts to run. A test without a flag that says otherwise runs sloppy and then strict. */
export function variantsOf({ source, flags }: Test): string[] {
  const strict = `"use strict";\n${source}`;
  if (flags.includes('onlyStrict')) return [strict];
  if (flags.includes('noStrict') || flags.includes('raw')) return [source];
  return [source, strict];
}
