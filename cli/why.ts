import { Option } from 'commander';
import { parseFollowedName } from '../tracer/trace/followed-name.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import type { AddCommand } from './execute.ts';
import { withOutputOptions } from './options.ts';
import { type ImportViewer, loadAndRun, withTracingOptions } from './run.ts';
import type { RunFlags } from './run/flags.ts';

export function whyCommand(importViewer: ImportViewer): AddCommand {
  return (program) => {
    const command = program
      .command('why')
      .description('follow one name through a run, and say who read and wrote it')
      .usage(
        '[options] <name> <file> [args...]\n       initrace why [options] <name> -- <command...>',
      )
      .argument('<name>', "Class.member, 'Class.#member', process.env.NAME, or a bare name")
      .argument('<file>', 'a .ts .tsx .mts .cts .js .jsx .mjs or .cjs file; after --, a command')
      .argument('[args...]', "the program's own arguments")
      .passThroughOptions()
      .action((why: string, first: string, rest: string[], flags: RunFlags) => {
        parseFollowedName(why);
        const isCommand = first === '--';
        if (first.startsWith('-') && !isCommand)
          throw new InputError(`Flags go before the name: initrace why ${first} … ${why} FILE`);
        if (isCommand && rest.length === 0) throw new InputError('A command must follow the `--`.');
        return loadAndRun(
          isCommand ? rest : [first, ...rest],
          isCommand,
          { ...flags, why },
          importViewer,
        );
      });
    withTracingOptions(command).addOption(
      new Option('--fields <semantics>', "override the project's field semantics").choices([
        'define',
        'assign',
      ]),
    );
    withOutputOptions(command, ['text', 'json']);
  };
}
