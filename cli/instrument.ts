import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { decodeText } from '../tracer/trace/decode.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import { reasonOf } from '../tracer/trace/system-error.ts';

function readSource(name: string): string {
  try {
    return decodeText(readFileSync(name));
  } catch (error) {
    throw new InputError(`Cannot read ${name}: ${reasonOf(error)}.`);
  }
}

async function printInstrumented(name: string): Promise<void> {
  const { cachedInstrument } = await import('../tracer/hosts/cache/cache.ts');
  const { tracePath } = await import('../tracer/hosts/project/paths.ts');
  const { inputMapOf } = await import('../tracer/hosts/source-maps/source-maps.ts');

  const [root, file, source] = [process.cwd(), resolve(name), readSource(name)];
  const options = { root, filename: tracePath(root, file), inputMap: inputMapOf(source, file) };
  process.stdout.write(cachedInstrument(source, options).code);
}

export function addInstrumentCommand(program: Command): void {
  program
    .command('instrument')
    .description('print the instrumented source of a file')
    .argument('<file>', 'a TypeScript or JavaScript file')
    .action(printInstrumented);
}
