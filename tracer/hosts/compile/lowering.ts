/** Chooses how a file is lowered, without loading TypeScript. */
import { manifestOf } from '../project/packages.ts';
import { isTypeScript } from '../project/paths.ts';
import { fieldsOf, tsconfigOf, type CompilerOptions, type Fields } from '../project/tsconfig.ts';
import type { Lowering } from './request.ts';

/** The extension, then package.json, then the tsconfig, then the file's own syntax. */
function formatFor(file: string, options: CompilerOptions): Lowering['format'] {
  if (file.endsWith('.mts')) return 'module';
  if (file.endsWith('.cts')) return 'commonjs';
  const type = manifestOf(file)?.type;
  if (type === 'module') return 'module';
  const emitsCommonJs = /^(?:commonjs|node)/i.test(options.module ?? '');
  return type === 'commonjs' || emitsCommonJs ? 'prefer-commonjs' : 'detect';
}

export function loweringFor(
  file: string,
  forced: Fields | undefined,
  format?: Lowering['format'],
): Lowering {
  const useDefineForClassFields = (forced ?? fieldsOf(file)) === 'define';
  if (!isTypeScript(file) && format === 'preserve') {
    return { format, options: { useDefineForClassFields, verbatimModuleSyntax: true } };
  }
  const tsconfig = tsconfigOf(file);
  const options = { ...tsconfig?.compilerOptions, useDefineForClassFields };
  return { options, tsconfig: tsconfig?.path, format: format ?? formatFor(file, options) };
}
