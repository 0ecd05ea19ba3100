/**
 * A dev server's runtime, such as Turbopack's, loads an edited module with no module hook:
 * `(0, eval)('(require) => … //# sourceURL=file:///… //# sourceMappingURL=data:…')`. Replacing the
 * global `eval` would break every direct one, so the call is replaced in the runtime's own text.
 */
import { fileURLToPath } from 'node:url';
import type { Pipeline } from './pipeline.ts';

const KEY = 'initrace.hot-update';
/** Both have the same length, so that no column moves. */
const CALL = '(0, eval)(';
const REPLACEMENT = '(0, $hot)(';
const DECLARATION = `\nfunction $hot(code) { return (0, eval)(process[Symbol.for('${KEY}')](code)); }\n`;

function instrumentUpdate(pipeline: Pipeline, code: unknown): unknown {
  if (typeof code !== 'string' || !/^\([\w$, ]*\) => /.test(code)) return code;
  const url = /^\/\/# sourceURL=(file:\/\/\/\S+)$/m.exec(code)?.[1];
  if (!url) return code;
  // The chunk that the module came from has code of its own.
  const file = `${fileURLToPath(url)}.update.js`;
  const traced = pipeline.instrument(file, `return ${code}`, 'engine', { passesLoaders: true });
  return traced ? `(() => { ${traced}\n})()` : code;
}

/** The text to run for a file of the project in which nothing is traced. */
export function withTracedUpdates(pipeline: Pipeline, source: string): string {
  if (!source.includes(CALL) || !source.includes('sourceMappingURL=data:')) return source;
  const value = (code: unknown): unknown => instrumentUpdate(pipeline, code);
  Object.defineProperty(process, Symbol.for(KEY), { value, configurable: true });
  return source.replaceAll(CALL, () => REPLACEMENT) + DECLARATION;
}
