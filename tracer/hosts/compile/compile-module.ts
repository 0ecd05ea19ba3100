import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import remapping from '@jridgewell/remapping';
import type ts from 'typescript';
import { InputError } from '../../trace/input-error.ts';
import { withLineFeeds } from '../../trace/lines.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { instrumentAndInspect } from '../../transform/instrument.ts';
import { isFile, readFileSync } from '../project/files.ts';
import { withInlineMap, type SourceMap } from '../source-maps/source-maps.ts';
import { checkTsconfig } from './check-tsconfig.ts';
import { keepLines } from './keep-lines.ts';
import { lower } from './lower.ts';
import { formatOf } from './module-format.ts';
import {
  MAP_PLACEHOLDER,
  PLAIN_MAP,
  type Compiled,
  type CompileRequest,
  type Lowering,
} from './request.ts';
import { parse } from './type-imports.ts';

/** `maps` lead from the code back to the source, last step first. */
function runtimeMap(maps: SourceMap[], request: CompileRequest): object {
  const { file, source, inputMap, followsMaps } = request;
  // To quote an uncaught error's line, Node splits the text at `\n` alone.
  const text = withLineFeeds(source);
  // Node parses the map on every run, and can read the text from disk if it needs it.
  const isOnDisk = isFile(file) && readFileSync(file, 'utf8') === text;
  const own = { ...maps.at(-1)!, sources: [file], sourcesContent: [isOnDisk ? null : text] };
  const original = followsMaps ? inputMap : undefined;
  const urls = (map: SourceMap): SourceMap => ({
    ...map,
    sources: map.sources.map((path) => pathToFileURL(resolve(dirname(file), path)).href),
  });
  const chain = [...maps.slice(0, -1), urls(own), ...(original ? [urls(original)] : [])];
  const map = chain.length === 1 ? chain[0] : remapping(chain, () => null);
  return original ? { ...map } : { ...map, [PLAIN_MAP]: true };
}

/** Native fields become `Object.defineProperty`, in the order in which they would have run. */
const WITHOUT_FIELDS: Lowering = {
  format: 'preserve',
  options: { target: 'es2021', useDefineForClassFields: true, verbatimModuleSyntax: true },
};

/** The compiler that follows ignores our map, and may take the code for TypeScript to check. */
function withoutFields(
  input: string,
  maps: SourceMap[],
  request: CompileRequest,
): { code: string; map: SourceMap } {
  const lowered = lower(input, request, WITHOUT_FIELDS, undefined);
  const whole = remapping([lowered.map, ...maps], () => null);
  const map = { ...whole, mappings: `;${whole.mappings}` } as SourceMap;
  const code = `// @ts-nocheck\n${lowered.code.replace(/^#!.*/, '')}`;
  // In JSX, a line break is part of the text.
  return request.file.endsWith('x') ? { code, map } : keepLines(code, map);
}

function compile(request: CompileRequest): Compiled {
  const { root, file, filename, source, fields, inputMap, lowering, separateTable, typeChecked } =
    request;
  const compiled: Compiled = { dependencies: {} };
  const maps: SourceMap[] = [];
  let code = source;
  const isMapLazy = request.separateMap && !lowering && !request.followsMaps;

  if (request.instrument) {
    const { follow } = request;
    const options = { filename, root, fields, inputMap, separateTable, typeChecked, follow };
    const result = instrumentAndInspect(source, options, (splices) => {
      if (isMapLazy) compiled.splices = new Uint8Array(splices.buffer);
    });
    if (result.instrumented) {
      code = result.code;
      if (!isMapLazy) maps.unshift(result.ownMap as SourceMap);
      compiled.id = result.id;
      if (result.table !== undefined) {
        // Without an input map, the table's only text is the source, unless that is masked.
        const end = !inputMap && result.table.endsWith(source) ? -source.length : undefined;
        compiled.table = Buffer.from(result.table.slice(0, end));
      }
      if (request.withMappings) compiled.mappings = result.ownMap.mappings;
    }
  }
  if (lowering) {
    let syntax: ts.SourceFile | undefined;
    compiled.format = formatOf(() => (syntax ??= parse(file, source)), lowering);
    const result = lower(code, request, lowering, compiled.format);
    const aligned = compiled.format ? keepLines(result.code, result.map) : result;
    code = aligned.code;
    maps.unshift(aligned.map);
    compiled.dependencies = result.dependencies;
    if (lowering.withoutFields)
      ({ code, map: maps[0] } = withoutFields(code, maps.splice(0), request));
  }
  const map = maps.length > 0 && runtimeMap(maps, request);
  if (!map && !compiled.splices) return compiled;
  compiled.code = map && !request.separateMap ? withInlineMap(code, map) : code + MAP_PLACEHOLDER;
  if (map) compiled.map = Buffer.from(JSON.stringify(map));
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
