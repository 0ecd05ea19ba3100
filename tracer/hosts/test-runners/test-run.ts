/** One run of a test runner. Its workers hand in their traces through a session's spool. */
import { join } from 'node:path';
import { reasonOf } from '../../trace/system-error.ts';
import { assembleRun } from '../delivery/assemble.ts';
import { Delivery } from '../delivery/deliver.ts';
import { openRun } from '../delivery/recovery.ts';
import { printReport } from '../delivery/report-run.ts';
import { readdirSync, rmSync } from '../project/files.ts';
import { settingsFor } from '../project/settings.ts';
import { say } from '../session/say.ts';
import { currentSession, type Session } from '../session/session.ts';
import { closeSession, logEvent } from '../session/spool.ts';
import type { Scope } from '../bundlers/instrumenter.ts';

export class TestRun {
  readonly session: Session;
  /** Whether `initrace run` started the test runner, and so will report. */
  readonly #joined: boolean;
  readonly #hasGate: boolean;
  readonly #title: string;
  readonly #server: string | undefined;

  constructor(scope: Scope, title: string, server?: string) {
    const outer = currentSession();
    this.session = outer
      ? { ...outer, ...scope }
      : openRun({ ...scope, lower: 'never' }, { title });
    this.#joined = outer !== undefined;
    this.#hasGate = !outer && settingsFor(scope.root).failOn !== undefined;
    this.#title = title;
    this.#server = server;
    logEvent(this.session, { type: 'tests' });
    if (outer) return;
    logEvent(this.session, { type: 'process', script: process.argv[1] ?? title });
    process.on('exit', this.close);
  }

  /** Reports what has been handed in since the last report. `imports` are absolute paths. */
  async report(imports: Iterable<readonly [string, string]>): Promise<void> {
    const { session } = this;
    for (const [from, to] of imports) logEvent(session, { type: 'import', from, to });
    if (this.#joined) return;
    try {
      const { trace } = assembleRun(session, { title: this.#title });
      // In watch mode, the next round reports only its own traces. Files are not announced again.
      for (const name of readdirSync(session.spool)) {
        if (name.endsWith('.json')) rmSync(join(session.spool, name));
      }
      const delivery = new Delivery({ root: session.root, server: this.#server });
      try {
        if (printReport(trace, session.root)) process.exitCode ||= 1;
      } finally {
        say((await delivery.send(trace)).message);
      }
    } catch (error) {
      // A gate that could not be worked out has not passed. Without one, the tests' own result stands.
      if (this.#hasGate) process.exitCode ||= 1;
      say(reasonOf(error));
    }
  }

  readonly close = (): void => {
    process.off('exit', this.close);
    if (!this.#joined) closeSession(this.session);
  };
}
