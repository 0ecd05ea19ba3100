/** Redraws docs/images/ from the samples, with the built CLI. With `--check`, only compares. */
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { FindingKind } from '../tracer/analysis/finding.ts';
import { writeOutput } from './build/output.ts';
import { samplesFolder } from './samples.ts';

const SAMPLE_OF_PICTURE: Record<FindingKind | 'timeline' | 'overview', string> = {
  timeline: 'virtual-call',
  overview: 'base-before-derived',
  'read-before-init': 'virtual-call',
  'stale-read': 'overridden-property',
  'read-never-set': 'late-injection',
  'write-clobbered': 'override-write-wiped',
  'accessor-shadowed': 'field-over-accessor',
  'this-before-super': 'this-before-super',
  'missing-super': 'missing-super',
  'class-before-init': 'import-cycle',
  'recursive-construction': 'recursive-construction',
  'leaked-this': 'leaked-this',
  'prototype-replaced': 'pinned-prototype',
  'read-before-ready': 'async-constructor',
  'constructor-bypassed': 'revived-from-json',
  'variable-before-init': 'barrel-constant',
};

const root = resolve(import.meta.dirname, '..');
const isCheck = process.argv.includes('--check');

function draw(sample: string): string {
  const scratch = mkdtempSync(join(tmpdir(), 'initrace-pictures-'));
  const trace = join(scratch, 'trace.json');
  const initrace = (...args: string[]): SpawnSyncReturns<string> =>
    spawnSync(process.execPath, [join(root, 'dist/cli/main.js'), ...args], {
      cwd: join(samplesFolder, sample),
      encoding: 'utf8',
    });
  try {
    // Several samples crash, so only the export's exit code counts.
    const run = initrace('run', '--out', trace, 'main.ts');
    const { status, stdout, stderr } = initrace('export', trace, '--format', 'svg');
    if (status !== 0) throw new Error(`Cannot draw ${sample}:\n${run.stderr}${stderr}`);
    return stdout;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

for (const [name, sample] of Object.entries(SAMPLE_OF_PICTURE)) {
  const path = join(root, 'docs/images', `${name}.svg`);
  const svg = draw(sample);
  if (!isCheck) writeOutput(path, svg);
  else if (!existsSync(path) || readFileSync(path, 'utf8').replaceAll('\r\n', '\n') !== svg) {
    console.error(`${name}.svg is out of date. Run: npm run pictures`);
    process.exitCode = 1;
  }
}
