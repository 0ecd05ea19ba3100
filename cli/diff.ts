import type { Command } from 'commander';
import { collect } from './options.ts';

interface DiffFlags {
  class?: string[];
  exitCode?: boolean;
}

async function diff(first: string, second: string, flags: DiffFlags): Promise<void> {
  const { loadTrace } = await import('./load-trace.ts');
  const { selectClasses } = await import('../tracer/trace/select.ts');
  const { compareTraces } = await import('../tracer/analysis/compare/compare.ts');
  const { terminalOptions } = await import('../tracer/report/color.ts');
  const { renderDiff } = await import('../tracer/report/diff.ts');

  const a = selectClasses(loadTrace(first), flags.class ?? []);
  const b = selectClasses(loadTrace(second), flags.class ?? []);
  const comparison = compareTraces(a, b);
  // Long paths would crowd every line, so those are named once.
  const short = Math.max(first.length, second.length) <= 20;
  const labels: [string, string] = short ? [first, second] : ['A', 'B'];
  if (!short) {
    const { oneLine } = await import('../tracer/report/style.ts');
    process.stdout.write(`A: ${oneLine(first)}\nB: ${oneLine(second)}\n\n`);
  }
  process.stdout.write(
    renderDiff(a, b, { ...terminalOptions(process.stdout), labels }, comparison),
  );
  if (flags.exitCode && (comparison.classes.length > 0 || comparison.exitCodes))
    process.exitCode = 1;
}

export function addDiffCommand(program: Command): void {
  program
    .command('diff')
    .description('show the classes that differ between two runs, and where the runs first part')
    .argument('<a>', 'a trace file, such as the one before a fix')
    .argument('<b>', 'another trace file')
    .option('--class <name>', 'keep to this class and its subclasses (repeatable)', collect)
    .option('--exit-code', 'exit 1 if a class or the exit code differs')
    .action(diff);
}
