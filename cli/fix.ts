import { Option, type Command } from 'commander';
import type { FixFlags } from './fix/fix.ts';
import {
  collect,
  programCommand,
  valuesOption,
  withGateOptions,
  withOutputOptions,
} from './options.ts';

async function loadAndFix(words: string[], isCommand: boolean, flags: FixFlags): Promise<void> {
  await (await import('./fix/fix.ts')).fix(words, isCommand, flags);
}

export function addFixCommand(program: Command): void {
  const command = programCommand(program, 'fix', loadAndFix)
    .description(
      'work out fixes, prove them by running the program again, and print them as a diff',
    )
    .option('--write', 'save the proved fixes to their files')
    .option('--unsafe', "also take edits that change an object's own keys")
    .option('--include <package-or-glob>', 'also trace this package (repeatable)', collect)
    .option(
      '--exclude <package-or-glob>',
      'neither trace nor edit these files (repeatable)',
      collect,
    )
    .option('--class <name>', 'fix only this class and its subclasses (repeatable)', collect)
    .addOption(
      new Option(
        '--fields <semantics>',
        "override the project's field semantics; `both` fixes what differs between them",
      ).choices(['define', 'assign', 'both']),
    )
    .addOption(valuesOption());
  withGateOptions(
    withOutputOptions(command),
    'exit 1 if the files still have a finding of this level or above, or if the check did not wholly happen',
  );
}
