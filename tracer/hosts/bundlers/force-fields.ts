/** `initrace run --fields` under a bundler or a test runner, whose compiler has settings of its own. */
import remapping from '@jridgewell/remapping';
import { loweringFor } from '../compile/lowering.ts';
import { runCompiler } from '../cache/cache.ts';
import { isTypeScript, tracePath } from '../project/paths.ts';
import { inputMapOf, type SourceMap } from '../source-maps/source-maps.ts';
import type { Fields } from '../project/tsconfig.ts';
import type { Instrumented } from './instrumenter.ts';

export function forceFields(
  input: Instrumented,
  file: string,
  root: string,
  fields: Fields,
): Instrumented {
  if (fields === 'define' && !isTypeScript(file)) return input;
  const lowering = { ...loweringFor(file, fields, 'preserve'), withoutFields: fields === 'define' };
  const request = { root, file, filename: tracePath(root, file), source: input.code, lowering };
  const code = runCompiler(({ compileModule }) =>
    compileModule({ ...request, instrument: false, followsMaps: false }),
  ).code!;
  const map = remapping([inputMapOf(code, file)!, input.map], () => null);
  return { code: code.slice(0, code.lastIndexOf('//#')), map: { ...map } as SourceMap };
}
