import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Analysis, Location } from '../tracer/analysis/finding.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import type { Trace } from '../tracer/trace/format.ts';
import {
  collect,
  type GateFlags,
  type OutputFlags,
  withGateOptions,
  withOutputOptions,
} from './options.ts';

interface ReportFlags extends OutputFlags, GateFlags {
  steps?: boolean;
  members?: boolean;
  member?: string;
  all?: boolean;
  unchecked?: boolean;
  class?: string[];
  exclude?: string[];
}

/** Drops the findings that point into excluded files, and says so in the trace's notes. */
async function exclude(
  trace: Trace,
  analysis: Analysis,
  patterns: string[],
): Promise<[Trace, Analysis]> {
  const { createMatcher } = await import('../tracer/hosts/project/filter.ts');
  const { plural } = await import('../tracer/story/words.ts');
  const matchers = patterns.map((pattern) => createMatcher(process.cwd(), pattern));
  const isKept = ({ at }: { at: Location }): boolean =>
    !matchers.some((matches) => matches(resolve(at.file)));
  const findings = analysis.findings.filter(isKept);
  const kept = { ...analysis, findings, observations: analysis.observations.filter(isKept) };
  const dropped = analysis.findings.length - findings.length;
  if (dropped === 0) return [trace, kept];
  const notes = [
    ...(trace.run.notes ?? []),
    `\`--exclude\` left out ${plural(dropped, 'finding')}.`,
  ];
  return [{ ...trace, run: { ...trace.run, notes } }, kept];
}

async function report(paths: string[], flags: ReportFlags): Promise<void> {
  const textOnly = (['steps', 'members'] as const).find((flag) => flags[flag]);
  if (textOnly && flags.format !== 'text')
    throw new InputError(`--${textOnly} works only with --format text.`);
  if (flags.member !== undefined && flags.format !== 'text' && flags.format !== 'json')
    throw new InputError('--member works only with --format text or json.');
  const { loadTrace } = await import('./load-trace.ts');
  const { mergeTraces } = await import('../tracer/trace/merge.ts');
  const { selectClasses } = await import('../tracer/trace/select.ts');
  const { analyze } = await import('../tracer/analysis/analyze.ts');
  const { withBaseline } = await import('../tracer/hosts/delivery/gate.ts');
  const { settingsFor } = await import('../tracer/hosts/project/settings.ts');
  const { printFindings } = await import('./reporting.ts');
  const { failsGate } = await import('../tracer/report/fail-on.ts');
  const { tracedNothing } = await import('../tracer/report/run-notes.ts');

  const shards = paths.map((path) => loadTrace(path));
  // One shard that traced nothing would otherwise vanish among the others.
  const empty = shards.every(tracedNothing)
    ? []
    : paths.filter((_, index) => tracedNothing(shards[index]!));
  const notes = empty.map((path) => `Nothing was traced in ${path}.`);
  let trace = selectClasses(
    shards.length === 1 ? shards[0]! : mergeTraces(shards, { notes }),
    flags.class ?? [],
  );
  if (flags.member !== undefined)
    return (await import('./answer.ts')).printAnswer(trace, flags.member, flags, 'stdout');
  const { kinds, folder } = settingsFor(process.cwd());
  // Today's settings count, not those under which the trace was made.
  if (folder !== undefined) trace = { ...trace, run: { ...trace.run, kinds } };
  let analysis: Analysis;
  [trace, analysis] = withBaseline(trace, analyze(trace), flags);
  if (flags.exclude) [trace, analysis] = await exclude(trace, analysis, flags.exclude);

  printFindings(trace, analysis, flags, 'stdout', flags);
  if (failsGate(trace, analysis, flags.failOn)) process.exitCode = 1;
}

export function addReportCommand(program: Command): void {
  const command = program
    .command('report')
    .description('print the findings of one trace, or of several shards together')
    .argument('<trace...>', 'trace files')
    .option('--steps', 'add the order of each construction, as a tree')
    .option('--members', 'add a table for each class: who declares, writes and reads each member')
    .option('--member <name>', "print one name's history in place of the findings")
    .option('--all', 'add the observations: what is true of the order but had no effect')
    .option('--unchecked', 'list the classes that were loaded but never constructed')
    .option('--class <name>', 'keep to this class and its subclasses (repeatable)', collect)
    .option(
      '--exclude <package-or-glob>',
      'leave out the findings in these files (repeatable)',
      collect,
    )
    .action(report);
  withGateOptions(withOutputOptions(command));
}
