/** Runs in the frames of Vitest's browser mode. */
import { installRecorder } from '../../../runtime/index.ts';
import type { RunInfo } from '../../../trace/format.ts';
import { followRunner, type Runner } from './hooks.ts';

export interface PageSettings {
  /** With forward slashes, as Vitest names files. */
  root: string;
  values: RunInfo['values'];
  /** The browser command that takes a trace. */
  command: string;
}

interface VitestGlobals {
  __vitest_worker__: { filepath: string };
  __vitest_browser_runner__: {
    runner: Runner;
    commands: { triggerCommand(name: string, values: unknown[]): Promise<unknown> };
  };
}

const FOLLOWED = Symbol.for('initrace.followed');

/** A setup file calls this. Without isolation, it does so again for each test file. */
export function start({ root, values, command }: PageSettings): void {
  const { __vitest_browser_runner__: browser, __vitest_worker__: state } =
    globalThis as unknown as VitestGlobals;
  if (FOLLOWED in browser.runner) return;
  Object.defineProperty(browser.runner, FOLLOWED, {});
  const recorder = installRecorder({ values });
  const { stringify } = JSON;
  const frame = Math.random().toString(36).slice(2);
  const nameOf = (file: string): string => file.replace(`${root}/`, '');
  const save = (): Promise<unknown> =>
    browser.commands.triggerCommand(command, [frame, stringify(recorder.snapshot())]);
  followRunner(browser.runner, recorder, { nameOf, save }).enterFile(nameOf(state.filepath));
  addEventListener('error', (event) => recorder.uncaught(event.error));
}
