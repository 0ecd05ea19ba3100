import { analyze } from '../../tracer/analysis/analyze.ts';
import { type OpenProject, openProject } from '../../tracer/hosts/predict/project.ts';
import type { Fields } from '../../tracer/predict/host.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { didYouMean } from '../../tracer/trace/nearest.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import type { GateFlags, OutputFlags } from '../options.ts';
import { reportFindings } from '../reporting.ts';
import { checkOutFile } from '../run/out-file.ts';

export interface CheckFlags extends OutputFlags, GateFlags {
  project?: string;
  include?: string[];
  exclude?: string[];
  class?: string[];
  fields?: Fields;
  unchecked?: boolean;
  steps?: boolean;
  out?: string;
  open?: boolean;
}

export const projectOf = (
  paths: string[],
  { project, include, exclude }: CheckFlags,
): OpenProject => openProject({ root: process.cwd(), paths, project, include, exclude });

/** A prediction can be made again at any time, so it is stored only if the user wants it. */
async function deliver(trace: Trace, { out, open }: CheckFlags): Promise<void> {
  if (out === undefined && !open) return;
  const { Outlet } = await import('../run/outlet.ts');
  const outlet = new Outlet({
    ...(out && { out }),
    ...(open && { viewer: await import('../run/viewer.ts') }),
  });
  await outlet.store(trace);
  await outlet.show(true);
}

export async function check(paths: string[], flags: CheckFlags): Promise<void> {
  if (flags.out !== undefined) checkOutFile(flags.out);
  const project = projectOf(paths, flags);
  if (project.files.length === 0)
    throw new InputError(
      `There is no source file to check in ${paths.join(', ') || 'this folder'}.`,
    );
  const whole = project.predict({ fields: flags.fields });
  const names = whole.classes.flatMap(({ chain }) => chain.map(({ name }) => name));
  const missing = flags.class?.find((name) => !names.includes(name));
  if (missing !== undefined)
    throw new InputError(
      `--class ${missing} matches no class. ${names.length > 0 ? didYouMean(missing, names) : ''}`.trim(),
    );
  whole.run.title = ['check', ...paths].join(' ');
  const trace = selectClasses(whole, flags.class ?? []);
  if (reportFindings(trace, analyze(trace), flags, 'stdout', flags)) process.exitCode = 1;
  await deliver(trace, flags);
}
