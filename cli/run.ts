import { Option } from 'commander';
import type { AddCommand } from './execute.ts';
import {
  collect,
  programCommand,
  valuesOption,
  withGateOptions,
  withOutputOptions,
} from './options.ts';
import type { RunFlags } from './run/flags.ts';

/** `importViewer` comes from outside, since the bundle of this command cannot import an ES module. */
export function runCommand(importViewer: () => Promise<RunFlags['viewer']>): AddCommand {
  async function loadAndRun(words: string[], isCommand: boolean, flags: RunFlags): Promise<void> {
    const { run } = await import('./run/run.ts');
    await run(words, isCommand, {
      ...flags,
      viewer: flags.open ? await importViewer() : undefined,
    });
  }

  return (program) => {
    const command = programCommand(program, 'run', loadAndRun)
      .description('trace a program, or every Node process that a command starts')
      .option('--out <file>', 'write the trace here, not to .initrace/')
      .option('--open', 'show the timeline in the browser')
      .option('--server <url>', 'send the trace to this `initrace serve`')
      .option('--include <package-or-glob>', 'also trace this package (repeatable)', collect)
      .option('--exclude <package-or-glob>', 'do not trace these files (repeatable)', collect)
      .option('--class <name>', 'keep to this class and its subclasses (repeatable)', collect)
      .addOption(
        new Option(
          '--fields <semantics>',
          "override the project's field semantics; `both` runs twice and compares",
        ).choices(['define', 'assign', 'both']),
      )
      .addOption(valuesOption());
    withGateOptions(withOutputOptions(command));
  };
}
