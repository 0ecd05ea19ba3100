import { describeCap } from '../analysis/story/notices.ts';
import type { Trace } from '../trace/format.ts';

/** Whether the run recorded nothing, so that having no findings means nothing. */
export const tracedNothing = ({ constructions, faults }: Trace): boolean =>
  constructions.length === 0 && faults.length === 0;

/** Says that nothing was traced, and why, as far as the trace tells. */
export function describeEmptyRun({ run }: Trace): string {
  const start = 'Nothing was traced, so nothing was checked';
  if (run.notes?.some((note) => note.startsWith('--class'))) {
    return `${start}: \`--class\` left out every construction.`;
  }
  const failed = run.exitCode
    ? ` The program exited with code ${run.exitCode}, so it may have stopped early.`
    : '';
  return `${start}: no class in a traced file was constructed. Classes under node_modules are traced only with \`--include PACKAGE\`, and \`--exclude\` leaves files out.${failed}`;
}

/** What a reader must know about a run besides its findings: the host's notes and the caps. */
export const runNotes = (trace: Trace): string[] => [
  ...(trace.run.notes ?? []),
  ...trace.caps.map(describeCap),
];
