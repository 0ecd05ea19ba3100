/** The hooks that Rollup, Rolldown and Vite have in common. */
import { resolve } from 'node:path';
import { decodeText } from '../../trace/decode.ts';
import { isInstrumented } from '../../transform/marker.ts';
import { isFile, readFileSync } from '../project/files.ts';
import { inputMapOf, withInlineMap, type SourceMap } from '../source-maps/source-maps.ts';
import { isComponent } from './components.ts';
import { pastExcerpt } from './excerpts.ts';
import type { Instrumented, Instrumenter } from './instrumenter.ts';
import { projectInfo } from '../project/settings.ts';
import { recorderScript } from './recorder-script.ts';

/** With any other query, such as `?raw` or `?vue&type=style`, the module is not the file's code. */
const CODE_QUERY = /\?(?:(?:(?:v=\w+|t=\d+|worker_file|type=\w+)(?:&|$))+|\w+&type=script\b.*)$/;

export function fileOf(id: string): string {
  return id.startsWith('\0') ? '' : resolve(id.replace(CODE_QUERY, ''));
}

export interface TransformContext {
  getCombinedSourcemap(): { mappings: string; sources?: unknown[]; sourcesContent?: unknown[] };
}

export interface Output {
  code: string;
  map: string;
}

/** The bundler itself chains the maps of its plugins. */
const outputOf = (result: Instrumented | undefined): Output | null =>
  result
    ? {
        code: result.code,
        map: JSON.stringify(result.ownMap ?? result.map),
      }
    : null;

/** The map of the plugins that have had the module so far, if they have given one. */
function mapSoFar(context: TransformContext, code: string, file: string): SourceMap | undefined {
  const map = context.getCombinedSourcemap();
  const isOwnSource = map.sources?.length === 1 && map.sourcesContent?.[0] === code;
  return map.mappings && !isOwnSource ? inputMapOf(withInlineMap('', map), file) : undefined;
}

/** Instruments a module before any compiler has had it. */
export function transformModule(
  context: TransformContext,
  instrumenter: Instrumenter,
  code: string,
  id: string,
): Output | null {
  const file = fileOf(id);
  if (!instrumenter.traces(file) || isComponent(file)) return null;
  const text = isFile(file) ? decodeText(readFileSync(file)) : undefined;
  // Vite blanks out the comment that names a file's source map.
  if (text?.startsWith(code.trimEnd())) {
    return outputOf(instrumenter.instrument(code, file, inputMapOf(text, file)));
  }
  // A plugin has loaded it. `ng test` serves its build from memory in this way.
  const map = mapSoFar(context, code, file);
  if (map ? !instrumenter.tracesSources(file, map) : text === undefined) return null;
  return outputOf(instrumenter.instrument(code, file, map));
}

/** Instruments a module after every other plugin. */
export function transformCompiled(
  context: TransformContext,
  instrumenter: Instrumenter,
  code: string,
  id: string,
): Output | null {
  const file = fileOf(id);
  if (!instrumenter.traces(file) || isInstrumented(code)) return null;
  const map = mapSoFar(context, code, file);
  const inputMap = map && id.includes('type=script') ? pastExcerpt(map, file) : map;
  return outputOf(instrumenter.instrumentCompiled(code, file, inputMap));
}

interface ModuleGraph {
  getModuleIds(): Iterable<string>;
  getModuleInfo(id: string): { importedIds: readonly string[]; code: string | null } | null;
}

interface OutputHooks {
  renderStart(this: ModuleGraph): void;
  intro(this: ModuleGraph, chunk: { moduleIds: string[] }): string;
}

/** Puts the recorder at the top of each chunk with instrumented code: any may be the first to run. */
export function outputHooks(
  instrumenterOf: () => Instrumenter,
  settings: { title: string; server?: string },
): OutputHooks & { script(): string } {
  let script = '';
  return {
    script: () => script,
    renderStart() {
      const pairs = [...this.getModuleIds()].flatMap((from) =>
        (this.getModuleInfo(from)?.importedIds ?? []).map(
          (to) => [fileOf(from), fileOf(to)] as const,
        ),
      );
      const instrumenter = instrumenterOf();
      const { root, values } = instrumenter.scope;
      script = recorderScript({
        ...settings,
        values,
        project: projectInfo(root),
        imports: instrumenter.edges(pairs),
      });
    },
    intro({ moduleIds }) {
      return moduleIds.some((id) => isInstrumented(this.getModuleInfo(id)?.code ?? ''))
        ? script
        : '';
    },
  };
}
