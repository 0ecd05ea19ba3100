/** `initrace run --fields` under a bundler or a test runner, whose compiler has settings of its own. */
import remapping from '@jridgewell/remapping';
import type { Lowering } from '../compile/request.ts';
import { loweringFor } from '../compile/lowering.ts';
import { runCompiler } from '../cache/cache.ts';
import { isTypeScript, tracePath } from '../project/paths.ts';
import { inputMapOf, type SourceMap } from '../source-maps/source-maps.ts';
import type { Fields } from '../project/tsconfig.ts';
import type { Instrumented } from './instrumenter.ts';

/** Native fields become `Object.defineProperty`, in the order in which they would have run. */
const WITHOUT_FIELDS: Lowering = {
  format: 'preserve',
  options: { target: 'es2021', useDefineForClassFields: true, verbatimModuleSyntax: true },
};

function lower(input: Instrumented, file: string, root: string, lowering: Lowering): Instrumented {
  const request = { root, file, filename: tracePath(root, file), source: input.code, lowering };
  const code = runCompiler(({ compileModule }) =>
    compileModule({ ...request, instrument: false, followsMaps: false }),
  ).code!;
  const map = remapping([inputMapOf(code, file)!, input.map], () => null);
  return { code: code.slice(0, code.lastIndexOf('//#')), map: { ...map } as SourceMap };
}

/** Lowers the fields so far that the compiler which follows has no choice left. */
export function forceFields(
  input: Instrumented,
  file: string,
  root: string,
  fields: Fields,
): Instrumented {
  if (fields === 'define' && !isTypeScript(file)) return input;
  const lowered = lower(input, file, root, loweringFor(file, fields, 'preserve'));
  return fields === 'assign' ? lowered : lower(lowered, file, root, WITHOUT_FIELDS);
}
