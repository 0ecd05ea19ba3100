import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import type { Analysis, Severity } from '../tracer/analysis/finding.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import type { Trace } from '../tracer/trace/format.ts';
import { collect } from './options.ts';

interface ReportFlags {
  format: 'text' | 'json' | 'sarif';
  steps?: boolean;
  class?: string[];
  exclude?: string[];
  failOn?: Severity;
}

/** Drops the findings that point into excluded files, and says so in the trace's notes. */
async function exclude(
  trace: Trace,
  analysis: Analysis,
  patterns: string[],
): Promise<[Trace, Analysis]> {
  const { createMatcher } = await import('../tracer/hosts/shared/filter.ts');
  const { plural } = await import('../tracer/analysis/story/words.ts');
  const matchers = patterns.map((pattern) => createMatcher(process.cwd(), pattern));
  const findings = analysis.findings.filter(
    ({ at }) => !matchers.some((matches) => matches(resolve(at.file))),
  );
  const dropped = analysis.findings.length - findings.length;
  if (dropped === 0) return [trace, analysis];
  const notes = [
    ...(trace.run.notes ?? []),
    `\`--exclude\` left out ${plural(dropped, 'finding')}.`,
  ];
  return [{ ...trace, run: { ...trace.run, notes } }, { findings }];
}

async function render(
  trace: Trace,
  analysis: Analysis,
  { format, steps }: ReportFlags,
  version?: string,
): Promise<string> {
  if (format === 'json')
    return (await import('../tracer/report/json.ts')).renderJson(trace, analysis);
  if (format === 'sarif')
    return (await import('../tracer/report/sarif.ts')).renderSarif(trace, analysis, version);
  const { renderText } = await import('../tracer/report/text.ts');
  const { terminalOptions } = await import('../tracer/report/color.ts');
  return renderText(trace, analysis, { ...terminalOptions(process.stdout), steps });
}

async function report(paths: string[], flags: ReportFlags, version?: string): Promise<void> {
  if (flags.steps && flags.format !== 'text')
    throw new InputError('--steps works only with --format text.');
  const { loadTrace } = await import('./load-trace.ts');
  const { mergeTraces } = await import('../tracer/trace/merge.ts');
  const { selectClasses } = await import('../tracer/trace/select.ts');
  const { analyze } = await import('../tracer/analysis/analyze.ts');
  const { failsOn } = await import('../tracer/report/fail-on.ts');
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
  let analysis = analyze(trace);
  if (flags.exclude) [trace, analysis] = await exclude(trace, analysis, flags.exclude);

  process.stdout.write(await render(trace, analysis, flags, version));
  if (failsOn(analysis, flags.failOn) || (flags.failOn && tracedNothing(trace)))
    process.exitCode = 1;
}

export function addReportCommand(program: Command): void {
  program
    .command('report')
    .description('print the findings of one trace, or of several shards together')
    .argument('<trace...>', 'trace files')
    .addOption(
      new Option('--format <format>', 'what to print')
        .choices(['text', 'json', 'sarif'])
        .default('text'),
    )
    .option('--steps', 'add the order of each construction, as a tree')
    .option('--class <name>', 'keep to this class and its subclasses (repeatable)', collect)
    .option(
      '--exclude <package-or-glob>',
      'leave out the findings in these files (repeatable)',
      collect,
    )
    .addOption(
      new Option(
        '--fail-on <level>',
        'exit 1 on a finding of this level or above, or if nothing was traced',
      ).choices(['error', 'warning']),
    )
    .action((paths: string[], flags: ReportFlags) => report(paths, flags, program.version()));
}
