import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { initrace, root } from '../support/project.ts';

export const fixture = join(root, 'tests/fixtures/traces/version-1.json');

/** What the CLI writes for each sample, as parsed JSON that has passed no check yet. */
export async function traceSamples() {
  const folder = mkdtempSync(join(tmpdir(), 'initrace-'));
  const traces = [];
  try {
    for (const name of readdirSync(join(root, 'samples')).sort()) {
      const sample = join(root, 'samples', name);
      if (!existsSync(join(sample, 'main.ts'))) continue;
      const out = join(folder, `${name}.json`);
      await initrace(sample, 'run', '--out', out, 'main.ts');
      traces.push(JSON.parse(readFileSync(out, 'utf8')));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return traces;
}
