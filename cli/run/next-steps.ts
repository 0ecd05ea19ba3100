/** Adds to a trace what it takes to tell the user the next command: the program's words, and its crash. */
import { crashOf } from '../../tracer/hosts/cache/crash.ts';
import { ofType } from '../../tracer/hosts/delivery/events.ts';
import { shareableWords } from '../../tracer/hosts/node/title.ts';
import { isFile, readFileSync } from '../../tracer/hosts/project/files.ts';
import type { SessionEvent } from '../../tracer/hosts/session/spool.ts';
import { shellWord } from '../../tracer/story/history-words.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import type { TracedRun } from './trace-program.ts';

export function withNextSteps(
  { trace, events, exitCode }: TracedRun,
  words: string[],
  isCommand: boolean,
  why: string | undefined,
): Trace {
  const root = process.cwd();
  const [file, ...args] = shareableWords(words, root).map(shellWord);
  // A file's arguments are values. A command's are in the title anyway.
  const hidesArgs = !isCommand && trace.run.values === 'types' && args.length > 0;
  const command = [...(isCommand ? ['--'] : []), file, ...(hidesArgs ? ['…'] : args)].join(' ');
  const stack = exitCode !== 0 && why === undefined && ofType(events, 'crashed')[0]?.stack;
  const crash = stack ? crashOf(stack, root) : undefined;
  // No file that was loaded may have mentioned the name.
  const nothing = why !== undefined && { name: why, histories: [], unreached: [], otherOwners: [] };
  return {
    ...(nothing && { followed: nothing }),
    ...trace,
    run: { ...trace.run, command, ...(crash && { crash }) },
  };
}

export const projectSources = (events: SessionEvent[]): string[] =>
  [...new Set(ofType(events, 'traced').map(({ file }) => file))]
    .filter(isFile)
    .map((file) => readFileSync(file, 'utf8'));
