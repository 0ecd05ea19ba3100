// Instruments the file that the argument names, with its source map, and prints the peak memory.
import { readFileSync } from 'node:fs';
import { instrument } from 'initrace';

const filename = process.argv[2];
const { instrumented, map } = instrument(readFileSync(filename, 'utf8'), { filename });
if (!instrumented || !map.mappings) throw new Error(`${filename} was not instrumented.`);
console.log(JSON.stringify({ maxRssMB: (process.resourceUsage().maxRSS * 1024) / 1e6 }));
