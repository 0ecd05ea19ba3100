import { Option, type Command } from 'commander';
import type { FixFlags } from './fix/fix.ts';
import { collect } from './options.ts';

export function addFixCommand(program: Command): void {
  program
    .command('fix')
    .description(
      'work out fixes, prove them by running the program again, and print them as a diff',
    )
    .usage('[options] <file> [args...]\n       initrace fix [options] -- <command...>')
    .argument('<file>', 'a .ts .tsx .mts .cts .js .jsx .mjs or .cjs file; after --, a command')
    .argument('[args...]', "the program's own arguments")
    .passThroughOptions()
    .option('--write', 'save the proved fixes to their files')
    .option('--include <package-or-glob>', 'also trace this package (repeatable)', collect)
    .option(
      '--exclude <package-or-glob>',
      'neither trace nor edit these files (repeatable)',
      collect,
    )
    .option('--class <name>', 'fix only this class and its subclasses (repeatable)', collect)
    .addOption(
      new Option('--fields <semantics>', "override the project's field semantics").choices([
        'define',
        'assign',
      ]),
    )
    .addOption(
      new Option('--values <kind>', 'record short previews of values, or only their types')
        .choices(['preview', 'types'])
        .default('preview'),
    )
    .addOption(
      new Option(
        '--fail-on <level>',
        'exit 1 if the files still have a finding of this level or above, or if the trace is empty or incomplete',
      ).choices(['error', 'warning']),
    )
    .action(async (first: string, rest: string[], flags: FixFlags) => {
      const words = [first, ...rest];
      // Commander drops the `--` that marks a command.
      const isCommand = process.argv.at(-words.length - 1) === '--';
      await (await import('./fix/fix.ts')).fix(words, isCommand, flags);
    });
}
