/** The licences of the packages whose code is bundled into dist/, which have to travel with it. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';

const folders = new Set<string>();

export function noteBundled({ inputs }: Metafile): void {
  for (const path of Object.keys(inputs)) {
    // A module that is left out for the browser is listed as "(disabled):…".
    const folder = /^[^:]*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0];
    if (folder) folders.add(folder);
  }
}

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|thirdpartynotice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`=== ${name} ${version} (${license}) ===`, ...texts].join('\n\n');
}

export function notices(): string {
  const heading = 'The files in this folder include code from these packages.';
  return `${[heading, ...[...folders].sort().map(noticeOf)].join('\n\n')}\n`;
}
