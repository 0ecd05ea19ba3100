import { fork } from 'node:child_process';
import type { Settings, Verdict } from './judge.ts';

/** Contexts are collected slowly, so a child is replaced after this many tests. */
const TESTS_PER_CHILD = 1500;

/** Judges the tests in child processes. A test that kills its child counts as broken. */
export async function judgeAll(
  names: string[],
  settings: Settings,
  jobs: number,
  onVerdict: (verdict: Verdict) => void,
): Promise<void> {
  const queue = names.toReversed();

  const runChild = (): Promise<void> =>
    new Promise((resolve) => {
      const child = fork(new URL('child.ts', import.meta.url));
      let sent = 0;
      let name: string | undefined;
      const sendNext = (): void => {
        name = sent++ < TESTS_PER_CHILD ? queue.pop() : undefined;
        if (name) child.send({ name, settings });
        else child.disconnect();
      };
      child.on('message', (verdict: Verdict) => {
        onVerdict(verdict);
        sendNext();
      });
      child.on('exit', (code, signal) => {
        // Dying on the first test means that the child cannot start, so the others would too.
        if (name && sent === 1) queue.length = 0;
        if (name) onVerdict({ name, status: 'broken', detail: `process died: ${signal ?? code}` });
        resolve();
      });
      sendNext();
    });

  await Promise.all(
    Array.from({ length: jobs }, async () => {
      while (queue.length > 0) await runChild();
    }),
  );
}
