import { say } from '../../tracer/hosts/session/say.ts';
import type { RunFlags } from '../run/flags.ts';
import { commandProgram, fileProgram } from '../run/program.ts';
import { dieOf } from '../run/signals.ts';
import { repair, type RepairFlags } from './repair.ts';
import { Interrupted, Runner } from './runner.ts';
import { Workspace } from './workspace.ts';

export type FixFlags = RepairFlags & Pick<RunFlags, 'include' | 'exclude' | 'values'>;

export async function fix(words: string[], isCommand: boolean, flags: FixFlags): Promise<void> {
  const program = (isCommand ? commandProgram : fileProgram)(words, process.cwd());
  say(`${program.title} will run more than once: first as it is, then again to try the fixes.`);
  const workspace = new Workspace(flags.exclude ?? []);
  const runner = new Runner(program, flags, workspace);
  try {
    await repair(runner, workspace, flags, 'stderr');
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    say('Interrupted. No file was changed.');
    dieOf(error.signal);
  } finally {
    runner.close();
  }
}
