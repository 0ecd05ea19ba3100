/** Parses the command line, runs the command, and turns mistakes into a message and an exit code. */
import { Command, CommanderError } from 'commander';
import { InputError } from '../tracer/trace/input-error.ts';
import { printable } from '../tracer/trace/printable.ts';

const USAGE_ERROR = 2;

export type AddCommand = (program: Command) => void;

function createProgram(version: string, commands: AddCommand[]): Command {
  const program = new Command('initrace')
    .description('Traces class initialization, and finds fields that are read before they are set.')
    .version(version)
    .enablePositionalOptions()
    .showHelpAfterError('(add --help for usage)')
    .exitOverride()
    .hook('preAction', async (_, command) =>
      (await import('./prepare.ts')).prepare(command, version),
    )
    .addHelpText(
      'after',
      `
Examples:
  initrace check                predict what is wrong, without running anything
  initrace run app.ts           trace a program and print what it found
  initrace run --open app.ts    and open its timeline
  initrace run -- npm test      trace every Node process of a command
  initrace why cache app.ts     say who read and wrote a member, and when
  initrace fix app.ts           print the fixes that a second run proves`,
    );
  for (const addCommand of commands) addCommand(program);
  return program;
}

function fail(message: string): void {
  const lines = message.split(/\r?\n/).map(printable);
  process.stderr.write(`initrace: ${lines.join('\n')}\n`);
  process.exitCode = USAGE_ERROR;
}

/** Returns whether a command did its work, which is not so after `--help` or a mistake. */
export async function execute(version: string, commands: AddCommand[]): Promise<boolean> {
  // A reader that has seen enough, such as `head`, is no error, and the exit code still counts.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') fail(`Cannot write the output: ${error.message}`);
  });
  process.stderr.on('error', () => {});

  try {
    const [, , first = ''] = process.argv;
    if (/\.[cm]?[jt]sx?$/.test(first)) {
      throw new InputError(`A command must come first. To trace this file: initrace run ${first}`);
    }
    await createProgram(version, commands).parseAsync();
    return true;
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : USAGE_ERROR;
    // Each bundle has its own copy of the class.
    else if (error instanceof Error && error.name === 'InputError') fail(error.message);
    else throw error;
    return false;
  }
}
