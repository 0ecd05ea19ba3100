import ts from 'typescript';
import { test } from 'vitest';
import { caseFolders, expectAsMarked } from './case-folders.ts';
import { runFiles } from './run-files.ts';

test.each(caseFolders.filter(({ needsProcess }) => !needsProcess))('$name', async ({ files }) => {
  const { config } = ts.parseConfigFileTextToJson('tsconfig.json', files['tsconfig.json'] ?? '{}');
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, '.');
  expectAsMarked(files, await runFiles(files, { ...options, module: ts.ModuleKind.CommonJS }));
});
