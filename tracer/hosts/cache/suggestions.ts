import { createRequire } from 'node:module';
import type { Analysis, Finding } from '../../analysis/finding.ts';
import { fileToEdit } from '../../analysis/remedy.ts';
import type * as Suggest from '../../fixes/suggest.ts';
import type { Trace } from '../../trace/format.ts';
import { stampOf } from '../project/hash.ts';
import { readCached, writeCached } from './cache.ts';
import { splitAtPackage } from '../project/packages.ts';
import { ownFolder } from '../project/paths.ts';

const mayHaveEdits = (finding: Finding): boolean =>
  finding.remedies.some((remedy) => !splitAtPackage(fileToEdit(remedy, finding)));

/** Adds `edits` to the findings. TypeScript is loaded only for a remedy that is not in the cache. */
export function withSuggestions(trace: Trace, analysis: Analysis): Analysis {
  if (!analysis.findings.some(mayHaveEdits)) return analysis;
  // Inside a user's bundle, initrace's own files are out of reach.
  if (!import.meta.url) return analysis;
  // A CommonJS bundle, since a process that is exiting cannot wait for an import.
  const bundle = `${ownFolder()}tracer/fixes/suggest.cjs`;
  const { run, files, ...facts } = trace;
  const address = {
    root: process.cwd(),
    slot: ['edits', run.title],
    content: [
      stampOf(bundle),
      JSON.stringify([analysis.findings, facts, files.map((file) => ({ ...file, text: '' }))]),
      ...files.map(({ text }) => text),
    ],
  };
  let parts = readCached<Partial<Finding>[]>(address);
  if (!parts) {
    const { suggest } = createRequire(bundle)(bundle) as typeof Suggest;
    parts = suggest(trace, analysis.findings);
    writeCached(address, parts);
  }
  const findings = analysis.findings.map((finding, index) => ({ ...finding, ...parts[index] }));
  return { ...analysis, findings };
}
