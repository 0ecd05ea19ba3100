import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENTRY, type Files } from '../web/playground/program.ts';
import type { Sample, SampleInfo } from '../web/playground/sample.ts';

export const samplesFolder = join(import.meta.dirname, '../samples');

function readFiles(folder: string): Files {
  const names = new Set([ENTRY, ...readdirSync(folder).filter((name) => name.endsWith('.ts'))]);
  return Object.fromEntries(
    [...names].map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );
}

/** The gallery, in order: every folder of samples/ that has a sample.json. */
export function readSamples(): Sample[] {
  return readdirSync(samplesFolder)
    .filter((name) => existsSync(join(samplesFolder, name, 'sample.json')))
    .map((name) => {
      const folder = join(samplesFolder, name);
      const info: SampleInfo = JSON.parse(readFileSync(join(folder, 'sample.json'), 'utf8'));
      const fixedFiles = info.fix ? readFiles(join(folder, 'fixed')) : undefined;
      return { name, ...info, files: readFiles(folder), fixedFiles };
    })
    .sort((a, b) => a.order - b.order);
}
