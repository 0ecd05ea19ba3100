import { analyze } from '../../tracer/analysis/analyze.ts';
import type { Analysis } from '../../tracer/analysis/finding.ts';
import { type OpenProject, openProject } from '../../tracer/hosts/predict/project.ts';
import type { Fields } from '../../tracer/predict/host.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { didYouMean } from '../../tracer/trace/nearest.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import { differencesOf } from '../fix/migrate.ts';
import type { GateFlags, OutputFlags } from '../options.ts';
import { reportFindings } from '../reporting.ts';
import type { RunFlags } from '../run/flags.ts';
import { checkOutFile } from '../run/out-file.ts';
import { Outlet } from '../run/outlet.ts';

export interface CheckFlags
  extends OutputFlags, GateFlags, Pick<RunFlags, 'out' | 'open' | 'viewer'> {
  project?: string;
  include?: string[];
  exclude?: string[];
  class?: string[];
  fields?: Fields | 'both';
  write?: boolean;
  unsafe?: boolean;
  unchecked?: boolean;
  steps?: boolean;
}

export const projectOf = (
  paths: string[],
  { project, include, exclude }: CheckFlags,
): OpenProject => openProject({ root: process.cwd(), paths, project, include, exclude });

/** A prediction can be made again at any time, so it is stored only if the user wants it. */
async function deliver(trace: Trace, flags: CheckFlags): Promise<void> {
  if (flags.out === undefined && !flags.open) return;
  const outlet = new Outlet(flags);
  await outlet.store(trace);
  await outlet.show(true);
}

function requireClasses({ classes }: Trace, wanted: string[]): void {
  const names = classes.flatMap(({ chain }) => chain.map(({ name }) => name));
  const missing = wanted.find((name) => !names.includes(name));
  if (missing !== undefined)
    throw new InputError(
      `--class ${missing} matches no class. ${names.length > 0 ? didYouMean(missing, names) : ''}`.trim(),
    );
}

export async function check(paths: string[], flags: CheckFlags): Promise<void> {
  if (flags.out !== undefined) checkOutFile(flags.out);
  const project = projectOf(paths, flags);
  if (project.files.length === 0)
    throw new InputError(
      `There is no source file to check in ${paths.join(', ') || 'this folder'}.`,
    );
  const predict = (fields: Fields | undefined): Trace => {
    const trace = project.predict({ fields });
    requireClasses(trace, flags.class ?? []);
    trace.run.title = ['check', ...paths].join(' ');
    return trace;
  };
  if (flags.write) {
    const { write } = await import('./write.ts');
    return deliver(
      await write({ ...project, predict: (options) => predict(options?.fields) }, flags),
      flags,
    );
  }
  const selected = (fields: Fields | undefined): Trace =>
    selectClasses(predict(fields), flags.class ?? []);
  const withAnalysis = (trace: Trace): [Trace, Analysis] => [trace, analyze(trace)];
  const [trace, analysis] =
    flags.fields === 'both'
      ? differencesOf(selected('assign'), selected('define'))
      : withAnalysis(selected(flags.fields));
  if (reportFindings(trace, analysis, flags, 'stdout', flags)) process.exitCode = 1;
  await deliver(trace, flags);
}
