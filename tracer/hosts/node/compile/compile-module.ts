import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import remapping from '@jridgewell/remapping';
import type ts from 'typescript';
import { InputError } from '../../../trace/input-error.ts';
import { reasonOf } from '../../../trace/system-error.ts';
import { instrument } from '../../../transform/instrument.ts';
import { isFile, readFileSync } from '../../shared/files.ts';
import { withInlineMap, type SourceMap } from '../../shared/source-maps.ts';
import { checkTsconfig } from './check-tsconfig.ts';
import { lower } from './lower.ts';
import { formatOf } from './module-format.ts';
import { PLAIN_MAP, type Compiled, type CompileRequest } from './request.ts';
import { parse } from './type-imports.ts';

/** `maps` lead from the code back to the source, last step first. */
function withRuntimeMap(code: string, maps: SourceMap[], request: CompileRequest): string {
  const { file, source, inputMap, followsMaps } = request;
  // Node parses the map on every run, and can read the text from disk if it needs it.
  const isOnDisk = isFile(file) && readFileSync(file, 'utf8') === source;
  const own = { ...maps.at(-1)!, sources: [file], sourcesContent: [isOnDisk ? null : source] };
  const original = followsMaps ? inputMap : undefined;
  const urls = (map: SourceMap): SourceMap => ({
    ...map,
    sources: map.sources.map((path) => pathToFileURL(resolve(dirname(file), path)).href),
  });
  const chain = [...maps.slice(0, -1), urls(own), ...(original ? [urls(original)] : [])];
  const map = chain.length === 1 ? chain[0] : remapping(chain, () => null);
  return withInlineMap(code, { ...map, [PLAIN_MAP]: original === undefined });
}

function compile(request: CompileRequest): Compiled {
  const { root, file, filename, source, fields, inputMap, lowering } = request;
  const compiled: Compiled = { dependencies: {} };
  const maps: SourceMap[] = [];
  let code = source;

  if (request.instrument) {
    const result = instrument(source, { filename, root, fields, inputMap });
    if (result.instrumented) {
      code = result.code;
      maps.unshift(result.ownMap as SourceMap);
    }
  }
  if (lowering) {
    let syntax: ts.SourceFile | undefined;
    compiled.format = formatOf(() => (syntax ??= parse(file, source)), lowering);
    const result = lower(code, request, lowering, compiled.format);
    code = result.code;
    maps.unshift(result.map);
    compiled.dependencies = result.dependencies;
  }
  if (maps.length > 0) compiled.code = withRuntimeMap(code, maps, request);
  return compiled;
}

/** Instruments and lowers one file. Throws InputError only if it cannot run at all. */
export function compileModule(request: CompileRequest): Compiled {
  if (request.lowering?.tsconfig) checkTsconfig(request.lowering.tsconfig, request.root);
  try {
    return compile(request);
  } catch (error) {
    if (!request.instrument) throw error;
    const problem = { message: reasonOf(error), syntax: error instanceof InputError };
    return { ...compile({ ...request, instrument: false }), problem };
  }
}
