import { type Command, Option } from 'commander';
import type { CheckFlags } from './check/check.ts';
import { collect, withGateOptions, withOutputOptions } from './options.ts';

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('predict the findings of every class from its source, without running it')
    .argument('[path...]', 'files or folders; by default the current folder')
    .option('--project <tsconfig>', 'keep to the files of this project and of its references')
    .option(
      '--include <package-or-glob>',
      "also report in this package's code (repeatable)",
      collect,
    )
    .option('--exclude <package-or-glob>', 'do not check these files (repeatable)', collect)
    .option('--class <name>', 'keep to this class and its subclasses (repeatable)', collect)
    .addOption(
      new Option(
        '--fields <semantics>',
        "override the project's field semantics; `both` lists what differs between them",
      ).choices(['define', 'assign', 'both']),
    )
    .option('--write', 'save the edits that the prediction proves')
    .option('--unsafe', "also take edits that change an object's own keys")
    .option('--unchecked', 'list the classes that were not followed to the end, with the cause')
    .option('--steps', 'add the order of each construction, as a tree')
    .option('--out <file>', 'write the predicted trace here')
    .option('--open', 'show the timeline in the browser')
    .action(async (paths: string[], flags: CheckFlags) => {
      const { loadCheck } = await import('./check/load.ts');
      const viewer = flags.open ? await import('./run/viewer.ts') : undefined;
      await loadCheck().check(paths, { ...flags, ...(viewer && { viewer }) });
    });
  withGateOptions(withOutputOptions(command));
}
