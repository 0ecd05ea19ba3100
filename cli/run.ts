import module from 'node:module';
import { Option, type Command } from 'commander';
import { collect } from './options.ts';
import type { RunFlags } from './run/flags.ts';

/** run/run.ts and all that it imports, as one file, which loads much faster than sixty. */
const RUN_BUNDLE = './run/bundle/run.js';

export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('trace a program, or every Node process that a command starts')
    .usage('[options] <file> [args...]\n       initrace run [options] -- <command...>')
    .argument('<file>', 'a .ts .tsx .mts .cts .js .jsx .mjs or .cjs file; after --, a command')
    .argument('[args...]', "the program's own arguments")
    .passThroughOptions()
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
    .addOption(
      new Option('--values <kind>', 'record short previews of values, or only their types')
        .choices(['preview', 'types'])
        .default('preview'),
    )
    .addOption(
      new Option(
        '--fail-on <level>',
        'exit 1 on a finding of this level or above, or if the trace is empty or incomplete',
      ).choices(['error', 'warning']),
    )
    .action(async (first: string, rest: string[], flags: RunFlags) => {
      const words = [first, ...rest];
      // Commander drops the `--` that marks a command.
      const isCommand = process.argv.at(-words.length - 1) === '--';
      // Node 22 and later can keep the bundle's bytecode. This does not reach the program.
      (module as { enableCompileCache?(): unknown }).enableCompileCache?.();
      const { run } = (await import(RUN_BUNDLE)) as typeof import('./run/run.ts');
      await run(words, isCommand, flags);
    });
}
