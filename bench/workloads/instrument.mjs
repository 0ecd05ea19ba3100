// Instruments every file of three/src, with source maps, by the tool that the argument names.
// Prints the loop's milliseconds.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const tools = {
  async initrace() {
    const { instrument } = await import('initrace');
    return (code, filename) => instrument(code, { filename });
  },
  async istanbul() {
    const { createInstrumenter } = await import('istanbul-lib-instrument');
    const instrumenter = createInstrumenter({ esModules: true, produceSourceMap: true });
    return (code, filename) => ({
      code: instrumenter.instrumentSync(code, filename),
      map: instrumenter.lastSourceMap(),
    });
  },
};

const instrument = await tools[process.argv[2]]();
const folder = 'node_modules/three/src';
const files = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith('.js'))
  .map((name) => [readFileSync(join(folder, name), 'utf8'), join(folder, name)]);

let characters = 0;
const start = performance.now();
for (const [source, filename] of files) {
  const { code, map } = instrument(source, filename);
  characters += code.length + map.mappings.length;
}
console.log(JSON.stringify({ ms: performance.now() - start, files: files.length, characters }));
