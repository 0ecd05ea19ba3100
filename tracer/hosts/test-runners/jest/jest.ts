/** `runner: 'initrace/jest'`. */
import { createRequire } from 'node:module';
import { InputError } from '../../../trace/input-error.ts';
import { checkOptions, type Options } from '../../bundlers/options.ts';
import { isJestCore } from '../adopt.ts';
import { jestAt, traceRunner } from './traced-runner.ts';

export type { Options };

export default class InitraceRunner {
  /** Returns a runner of the Jest that is running, wherever initrace is installed. */
  constructor(globalConfig: { rootDir: string }, context: unknown, options?: Options) {
    const loaded = Object.keys(createRequire(import.meta.url).cache);
    const jest = jestAt(loaded.find(isJestCore) ?? import.meta.url);
    const runner = new jest.Runner(globalConfig, context);
    traceRunner(runner, jest, checkOptions(options), globalConfig.rootDir);
    return runner;
  }

  /** Jest calls this if the module is named under `transform`. */
  static createTransformer(): never {
    throw new InputError(
      "initrace/jest is a runner. Leave `transform` as it was, and add `runner: 'initrace/jest'`.",
    );
  }
}
