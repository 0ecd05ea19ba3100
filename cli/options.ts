import { type Command, InvalidArgumentError, Option } from 'commander';

/** Gathers the values of a flag that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const valuesOption = (): Option =>
  new Option('--values <kind>', 'record short previews of values, or only their types')
    .choices(['preview', 'types'])
    .default('preview');

export const failOnOption = (description: string): Option =>
  new Option('--fail-on <level>', description).choices(['error', 'warning']);

/** Adds a command that takes a file, or another command after `--`, and then that program's arguments. */
export function programCommand<Flags>(
  program: Command,
  name: string,
  act: (words: string[], isCommand: boolean, flags: Flags) => Promise<void>,
): Command {
  return program
    .command(name)
    .usage(`[options] <file> [args...]\n       initrace ${name} [options] -- <command...>`)
    .argument('<file>', 'a .ts .tsx .mts .cts .js .jsx .mjs or .cjs file; after --, a command')
    .argument('[args...]', "the program's own arguments")
    .passThroughOptions()
    .action((first: string, rest: string[], flags: Flags) => {
      const words = [first, ...rest];
      // Commander drops the `--` that marks a command.
      return act(words, process.argv.at(-words.length - 1) === '--', flags);
    });
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number from 0 to 65535.');
}
