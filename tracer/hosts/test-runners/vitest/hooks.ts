/** Follows a Vitest runner from file to file and from test to test, in Node or a browser. */
import type { Recorder } from '../../../runtime/index.ts';
import { TestLabel } from '../test-label.ts';

interface Task {
  name: string;
  suite?: Task;
}

export interface Runner {
  onCollectStart?(file: { filepath: string }): unknown;
  onBeforeRunTask?(task: Task): unknown;
  onAfterRunTask?(task: Task): unknown;
  onAfterRunFiles?(files: unknown): unknown;
}

export interface RunnerHost {
  /** What a trace calls a test file. */
  nameOf(file: string): string;
  save(): unknown;
}

const namesOf = (task?: Task): string[] => (task ? [...namesOf(task.suite), task.name] : []);

/** A runner, unlike `afterAll`, also hears the end of a file that threw while it was imported. */
export function followRunner(
  runner: Runner,
  recorder: Recorder,
  host: RunnerHost,
): TestLabel<Task> {
  const label = new TestLabel<Task>(recorder);
  const { onCollectStart, onBeforeRunTask, onAfterRunTask, onAfterRunFiles } = runner;
  runner.onCollectStart = (...given) => {
    label.enterFile(host.nameOf(given[0].filepath));
    return onCollectStart?.apply(runner, given);
  };
  runner.onBeforeRunTask = (...given) => {
    label.startTest(given[0], namesOf(given[0]));
    return onBeforeRunTask?.apply(runner, given);
  };
  runner.onAfterRunTask = (...given) => {
    label.endTest(given[0]);
    return onAfterRunTask?.apply(runner, given);
  };
  runner.onAfterRunFiles = async (...given) => {
    await host.save();
    return onAfterRunFiles?.apply(runner, given);
  };
  return label;
}
