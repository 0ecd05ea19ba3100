import { createRequire } from 'node:module';
import { Option, type Command } from 'commander';
import type * as Loader from '../tracer/hosts/shared/load-bundle.ts';
import { collect, failOnOption, programCommand, valuesOption } from './options.ts';
import type { RunFlags } from './run/flags.ts';

/** run/run.ts and all that it imports, as one file, which loads much faster than sixty. */
const RUN_BUNDLE = './run/bundle/run.cjs';

async function loadAndRun(words: string[], isCommand: boolean, flags: RunFlags): Promise<void> {
  const require = createRequire(import.meta.url);
  const { loadBundle } = require('../tracer/hosts/shared/load-bundle.cjs') as typeof Loader;
  const bundle = require.resolve(RUN_BUNDLE);
  const { run } = loadBundle<typeof import('./run/run.ts')>(bundle, process.cwd());
  const viewer = flags.open ? await import('./run/viewer.ts') : undefined;
  await run(words, isCommand, { ...flags, viewer });
}

export function addRunCommand(program: Command): void {
  programCommand(program, 'run', loadAndRun)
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
    .addOption(valuesOption())
    .addOption(
      failOnOption(
        'exit 1 on a finding of this level or above, or if the trace is empty or incomplete',
      ),
    );
}
