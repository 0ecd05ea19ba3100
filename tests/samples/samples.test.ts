import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readSamples, samplesFolder } from '../../scripts/samples.ts';
import { analyze } from '../../tracer/analysis/analyze.ts';
import { catalogue } from '../../tracer/analysis/catalogue.ts';
import { loadTrace } from '../../cli/load-trace.ts';
import { initrace, makeProject, node, root } from '../support/project.ts';

const samples = readSamples();

async function trace(folder, ...flags) {
  const out = join(makeProject({}), 'trace.json');
  const outcome = await initrace(
    join(samplesFolder, folder),
    'run',
    '--out',
    out,
    ...flags,
    'main.ts',
  );
  const recorded = loadTrace(out);
  const findings = analyze(recorded).findings.map(({ kind, field, at }) => ({
    kind,
    field,
    at: `${at.file}:${at.line}`,
  }));
  return { ...outcome, recorded, findings, prints: outcome.stdout.split('\n').slice(0, -1) };
}

describe('the gallery', () => {
  it('shows every kind of finding', () => {
    const kinds = samples.flatMap(({ findings }) => findings.map(({ kind }) => kind));
    expect(new Set(kinds)).toEqual(new Set(Object.keys(catalogue)));
  });

  it('holds every folder but the application of the guide', () => {
    const names = [...samples.map(({ name }) => name), 'shop', 'tsconfig.json'];
    expect(readdirSync(samplesFolder).sort()).toEqual(names.sort());
  });

  it('has a fixed twin for each bug, and only for a bug', () => {
    expect(samples.filter(({ fix }) => fix)).toEqual(samples.filter(({ findings }) => findings[0]));
  });

  it('passes tsc --strict, bugs and all', async () => {
    const tsc = await node(root, 'node_modules/typescript/bin/tsc', '--strict', '-p', 'samples');
    expect(tsc).toMatchObject({ stdout: '', exitCode: 0 });
  });
});

describe.each(samples)('$name', (sample) => {
  it('does what its sample.json says', async () => {
    const { findings, prints, exitCode, stderr } = await trace(sample.name);
    expect(findings).toEqual(sample.findings);
    expect(prints).toEqual(sample.prints);
    expect(exitCode).toBe(sample.throws ? 1 : 0);
    if (sample.throws) expect(stderr).toContain(`${sample.throws}: `);
  });

  if (sample.fix) {
    it('is clean once fixed', async () => {
      const { findings, prints, exitCode, recorded } = await trace(`${sample.name}/fixed`);
      expect(recorded.constructions).not.toEqual([]);
      expect(findings).toEqual([]);
      expect(prints).toEqual(sample.fixedPrints);
      expect(exitCode).toBe(0);
    });
  }
});

it.each(['parameter-properties', 'bare-declaration'])(
  '%s has no bug under assign semantics, as its explanation says',
  async (name) => {
    const { findings, prints } = await trace(name, '--fields', 'assign');
    expect(findings).toEqual([]);
    expect(prints).toEqual(samples.find((sample) => sample.name === name).fixedPrints);
  },
);
