/** Runs in Vitest's workers, in the same realm as the tests. */
import { createRequire } from 'node:module';
import { installRecorder } from '../../../runtime/index.ts';
import { newRunId } from '../../../trace/run-id.ts';
import { autosaveOf, autosaveToSession } from '../../delivery/autosave.ts';
import { tracePath } from '../../project/paths.ts';
import type { Session } from '../../session/session.ts';
import type * as Evaluation from './evaluation.ts';
import { followRunner, type Runner } from './hooks.ts';

type RunnerClass = new (config: { coverage?: { enabled?: boolean; provider?: string } }) => Runner;

export interface WorkerSettings {
  session: Session;
  /** The path of evaluation.ts's bundle, which only V8 coverage needs. */
  evaluation: string;
}

export function start(Base: RunnerClass, { session, evaluation }: WorkerSettings): RunnerClass {
  const recorder = installRecorder({ root: session.root, values: session.values });
  const name = newRunId();
  const saving = autosaveOf(recorder) ?? autosaveToSession(recorder, session, name);

  return class extends Base {
    constructor(...[config]: ConstructorParameters<RunnerClass>) {
      super(config);
      followRunner(this, recorder, {
        nameOf: (file) => tracePath(session.root, file),
        save: saving.flush,
      });
      if (config.coverage?.enabled && config.coverage.provider === 'v8') {
        (createRequire(evaluation)(evaluation) as typeof Evaluation).instrumentEvaluated(
          session,
          globalThis,
        );
      }
    }
  };
}
