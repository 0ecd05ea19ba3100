/** Jest's `testRunner`: runs one test file with the project's own, and hands in its trace. */
import type { Recorder } from '../../../runtime/index.ts';
import { newRunId } from '../../../trace/run-id.ts';
import { TestLabel } from '../test-label.ts';
import { tracePath } from '../../project/paths.ts';
import { autosaveToSession } from '../../delivery/autosave.ts';
import { loadConfigured, type TracedConfig } from './config.ts';
import { runSession } from './run-session.ts';

/** A test or a `describe` block of jest-circus. The outermost block has no parent. */
interface Block {
  name: string;
  parent?: Block;
}

interface Environment {
  global: { __initrace: Recorder };
  handleTestEvent?(event: { name: string; test?: Block }, state: unknown): unknown;
}

const namesOf = ({ name, parent }: Block): string[] => (parent ? [...namesOf(parent), name] : []);

function labelTests(environment: Environment, label: TestLabel<Block>): void {
  const own = environment.handleTestEvent?.bind(environment);
  environment.handleTestEvent = (event, state) => {
    if (event.name === 'test_start') label.startTest(event.test!, namesOf(event.test!));
    if (/^test_(?:done|skip|todo)$/.test(event.name)) label.endTest(event.test!);
    return own?.(event, state);
  };
}

export default async function runTestFile(
  globalConfig: unknown,
  config: TracedConfig,
  environment: Environment,
  runtime: unknown,
  testPath: string,
  ...rest: unknown[]
): Promise<unknown> {
  const { scope, testRunner } = config.initrace;
  const framework = await loadConfigured<typeof runTestFile>(testRunner);
  // The first setup file has installed it inside the sandbox, where the tests' built-ins are.
  const recorder = environment.global.__initrace;
  const label = new TestLabel<Block>(recorder);
  label.enterFile(tracePath(scope.root, testPath));
  labelTests(environment, label);

  const saving = autosaveToSession(recorder, runSession(), newRunId());
  try {
    return await framework(globalConfig, config, environment, runtime, testPath, ...rest);
  } finally {
    saving.flush();
    saving.stop();
  }
}
