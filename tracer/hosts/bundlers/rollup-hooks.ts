/** The hooks that Rollup, Rolldown and Vite have in common. */
import { resolve } from 'node:path';
import { decodeText } from '../../trace/decode.ts';
import { isFile, readFileSync } from '../shared/files.ts';
import { inputMapOf, type SourceMap } from '../shared/source-maps.ts';
import type { Instrumenter } from './instrumenter.ts';
import { recorderScript } from './recorder-script.ts';

/** With any other query, such as `?raw`, the module is not the file's own code. */
const HARMLESS_QUERY = /\?(?:(?:v=\w+|t=\d+|worker_file|type=\w+)(?:&|$))+$/;

function fileOf(id: string): string {
  return id.startsWith('\0') ? '' : resolve(id.replace(HARMLESS_QUERY, ''));
}

interface Output {
  code: string;
  map: string;
  /** Unlike a plugin's own state, it stays with a module that comes from the bundler's cache. */
  meta: { initrace: true };
}

/** The file's source map, if `code` is still its text. Vite blanks out the comment that names it. */
function inputMapFor(code: string, file: string): SourceMap | undefined {
  const text = decodeText(readFileSync(file));
  return text.startsWith(code.trimEnd()) ? inputMapOf(text, file) : undefined;
}

export function transformModule(
  instrumenter: Instrumenter,
  code: string,
  id: string,
): Output | null {
  const file = fileOf(id);
  if (!instrumenter.traces(file) || !isFile(file)) return null;
  const result = instrumenter.instrument(code, file, inputMapFor(code, file));
  if (!result) return null;
  // The bundler itself chains the maps of its plugins.
  const map = JSON.stringify(result.ownMap ?? result.map);
  return { code: result.code, map, meta: { initrace: true } };
}

interface ModuleGraph {
  getModuleIds(): Iterable<string>;
  getModuleInfo(id: string): { importedIds: readonly string[]; meta: object } | null;
}

interface OutputHooks {
  renderStart(this: ModuleGraph): void;
  intro(this: ModuleGraph, chunk: { moduleIds: string[] }): string;
}

/** Puts the recorder at the top of each chunk with instrumented code: any may be the first to run. */
export function outputHooks(
  instrumenterOf: () => Instrumenter,
  settings: { title: string; server?: string },
): OutputHooks {
  let script = '';
  return {
    renderStart() {
      const pairs = [...this.getModuleIds()].flatMap((from) =>
        (this.getModuleInfo(from)?.importedIds ?? []).map(
          (to) => [fileOf(from), fileOf(to)] as const,
        ),
      );
      const instrumenter = instrumenterOf();
      const { values } = instrumenter.scope;
      script = recorderScript({ ...settings, values, imports: instrumenter.edges(pairs) });
    },
    intro({ moduleIds }) {
      return moduleIds.some((id) => 'initrace' in (this.getModuleInfo(id)?.meta ?? {}))
        ? script
        : '';
    },
  };
}
