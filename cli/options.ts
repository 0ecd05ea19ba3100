import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Severity } from '../tracer/analysis/finding.ts';
import type { BaselineOptions } from '../tracer/hosts/delivery/gate.ts';

/** Gathers the values of a flag that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const valuesOption = (): Option =>
  new Option('--values <kind>', 'record short previews of values, or only their types')
    .choices(['preview', 'types'])
    .default('preview');

const FORMATS = ['text', 'short', 'json', 'sarif', 'github'] as const;

export interface OutputFlags {
  format?: (typeof FORMATS)[number];
  report?: string;
  /** initrace's version, for SARIF. */
  ownVersion?: string;
}

export interface GateFlags extends BaselineOptions {
  failOn?: Severity;
}

/** See reporting.ts. */
export const withOutputOptions = (
  command: Command,
  formats: readonly string[] = FORMATS,
): Command =>
  command
    .addOption(new Option('--format <format>', 'what to print').choices(formats).default('text'))
    .option('--report <file>', 'write the report here, not to the terminal');

export const withGateOptions = (
  command: Command,
  description = 'exit 1 on a finding of this level or above, or if the check did not wholly happen',
): Command =>
  command
    .addOption(new Option('--fail-on <level>', description).choices(['error', 'warning']))
    .option('--baseline <file>', 'leave out the known findings that this file lists')
    .option('--update-baseline', "write today's findings to the baseline");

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
