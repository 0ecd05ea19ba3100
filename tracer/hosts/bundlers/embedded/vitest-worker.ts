/** Runs in Vitest's workers, in the same realm as the tests. */
import { installRecorder } from '../../../runtime/index.ts';
import { newRunId } from '../../../trace/run-id.ts';
import { autosave, autosaveOf } from '../../shared/autosave.ts';
import { tracePath } from '../../shared/paths.ts';
import { handIn, type Session } from '../../shared/session.ts';
import { TestLabel } from '../test-label.ts';

interface Task {
  name: string;
  suite?: Task;
}

/** The hooks of a Vitest runner that matter here. */
interface Runner {
  onCollectStart?(file: { filepath: string }): unknown;
  onBeforeRunTask?(task: Task): unknown;
  onAfterRunTask?(task: Task): unknown;
  onAfterRunFiles?(files: unknown): unknown;
}

type RunnerClass = new (config: unknown) => Runner;

const namesOf = (task?: Task): string[] => (task ? [...namesOf(task.suite), task.name] : []);

/** A runner, unlike `afterAll`, also hears the end of a file that threw while it was imported. */
export function start({ Base, session }: { Base: RunnerClass; session: Session }): RunnerClass {
  const recorder = installRecorder({ root: session.root, values: session.values });
  recorder.configure({ root: session.root, values: session.values });
  const name = newRunId();
  const saving =
    autosaveOf(recorder) ?? autosave(recorder, (trace) => handIn(session, trace, name));
  const label = new TestLabel<Task>(recorder);

  return class extends Base {
    override onCollectStart(file: { filepath: string }): unknown {
      label.enterFile(tracePath(session.root, file.filepath));
      return super.onCollectStart?.(file);
    }

    override onBeforeRunTask(task: Task): unknown {
      label.startTest(task, namesOf(task));
      return super.onBeforeRunTask?.(task);
    }

    override onAfterRunTask(task: Task): unknown {
      label.endTest(task);
      return super.onAfterRunTask?.(task);
    }

    override onAfterRunFiles(files: unknown): unknown {
      saving.flush();
      return super.onAfterRunFiles?.(files);
    }
  };
}
