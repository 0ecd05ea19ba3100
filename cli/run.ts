import { type Command, Option } from 'commander';
import type { AddCommand } from './execute.ts';
import {
  collect,
  programCommand,
  valuesOption,
  withGateOptions,
  withOutputOptions,
} from './options.ts';
import type { RunFlags } from './run/flags.ts';

/** It comes from outside, since the bundle of this command cannot import an ES module. */
export type ImportViewer = () => Promise<RunFlags['viewer']>;

export async function loadAndRun(
  words: string[],
  isCommand: boolean,
  flags: RunFlags,
  importViewer: ImportViewer,
): Promise<void> {
  const { run } = await import('./run/run.ts');
  await run(words, isCommand, { ...flags, viewer: flags.open ? await importViewer() : undefined });
}

/** The flags that `run` and `why` share. */
export const withTracingOptions = (command: Command): Command =>
  command
    .option('--out <file>', 'write the trace here, not to .initrace/')
    .option('--open', 'show the timeline in the browser')
    .option('--server <url>', 'send the trace to this `initrace serve`')
    .option('--include <package-or-glob>', 'also trace this package (repeatable)', collect)
    .option('--exclude <package-or-glob>', 'do not trace these files (repeatable)', collect)
    .addOption(valuesOption());

export function runCommand(
  importViewer: ImportViewer,
  importCheck: NonNullable<RunFlags['importCheck']>,
): AddCommand {
  return (program) => {
    const command = programCommand<RunFlags>(program, 'run', (words, isCommand, flags) =>
      loadAndRun(words, isCommand, { ...flags, importCheck }, importViewer),
    ).description('trace a program, or every Node process that a command starts');
    withTracingOptions(command)
      .option('--class <name>', 'keep to this class and its subclasses (repeatable)', collect)
      .option('--check', 'add predictions for the classes that the run never constructed')
      .addOption(
        new Option(
          '--fields <semantics>',
          "override the project's field semantics; `both` runs twice and compares",
        ).choices(['define', 'assign', 'both']),
      );
    withGateOptions(withOutputOptions(command));
  };
}
