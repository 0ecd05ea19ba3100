import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import type { Analysis, Location, Severity } from '../tracer/analysis/finding.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import type { Trace } from '../tracer/trace/format.ts';
import { collect } from './options.ts';

interface ReportFlags {
  format: 'text' | 'json' | 'sarif';
  steps?: boolean;
  all?: boolean;
  unchecked?: boolean;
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

async function render(
  trace: Trace,
  analysis: Analysis,
  { format, steps, all, unchecked }: ReportFlags,
  version?: string,
): Promise<string> {
  if (format === 'json')
    return (await import('../tracer/report/json.ts')).renderJson(trace, analysis);
  if (format === 'sarif')
    return (await import('../tracer/report/sarif.ts')).renderSarif(trace, analysis, version);
  const { renderText } = await import('../tracer/report/text.ts');
  const { terminalOptions } = await import('../tracer/report/color.ts');
  return renderText(trace, analysis, { ...terminalOptions(process.stdout), steps, all, unchecked });
}

async function report(paths: string[], flags: ReportFlags, version?: string): Promise<void> {
  if (flags.steps && flags.format !== 'text')
    throw new InputError('--steps works only with --format text.');
  const { loadTrace } = await import('./load-trace.ts');
  const { mergeTraces } = await import('../tracer/trace/merge.ts');
  const { selectClasses } = await import('../tracer/trace/select.ts');
  const { analyze } = await import('../tracer/analysis/analyze.ts');
  const { withSuggestions } = await import('../tracer/hosts/cache/suggestions.ts');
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
  let analysis = analyze(trace);
  if (flags.exclude) [trace, analysis] = await exclude(trace, analysis, flags.exclude);

  process.stdout.write(await render(trace, withSuggestions(trace, analysis), flags, version));
  if (failsGate(trace, analysis, flags.failOn)) process.exitCode = 1;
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
    .option('--all', 'add the observations: what is true of the order but had no effect')
    .option('--unchecked', 'list the classes that were loaded but never constructed')
    .option('--class <name>', 'keep to this class and its subclasses (repeatable)', collect)
    .option(
      '--exclude <package-or-glob>',
      'leave out the findings in these files (repeatable)',
      collect,
    )
    .addOption(
      new Option(
        '--fail-on <level>',
        'exit 1 on a finding of this level or above, or if the trace is empty or incomplete',
      ).choices(['error', 'warning']),
    )
    .action((paths: string[], flags: ReportFlags) => report(paths, flags, program.version()));
}
