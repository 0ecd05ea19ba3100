import { DEFAULT_PORT } from '../../trace/collector.ts';
import { parseServerUrl } from '../delivery/deliver.ts';
import { readFileSync } from '../project/files.ts';
import type { ProgramSettings } from './embedded/program.ts';

/**
 * An expression for the `start` function of a module under hosts/, which the build has bundled.
 * It imports nothing and declares nothing, so it fits any output format.
 */
export function embed(module = 'bundlers/embedded/program'): string {
  const bundle = readFileSync(new URL(`../${module}.bundle.js`, import.meta.url), 'utf8');
  return `(function (process) {\n${bundle}return embedded.start;\n})(globalThis.process)`;
}

/** A statement that installs the recorder, in Node or a browser. Running it twice is harmless. */
export function recorderScript(
  settings: Omit<ProgramSettings, 'collector'> & { collector?: string },
  start = embed(),
): string {
  const collector = parseServerUrl(settings.server ?? `127.0.0.1:${DEFAULT_PORT}`).href;
  // The bundle may end up inside a script element.
  const json = JSON.stringify({ collector, ...settings }).replaceAll('<', '\\u003c');
  return `;${start}(${json});\n`;
}
