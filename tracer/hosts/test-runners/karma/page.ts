/** The first script of Karma's page. */
import { installRecorder } from '../../../runtime/index.ts';
import type { RunInfo } from '../../../trace/format.ts';

type Method = (...given: unknown[]) => unknown;

interface KarmaGlobals {
  __karma__: Record<'loaded' | 'complete' | 'error' | 'info', Method>;
  jasmine?: { getEnv(): { addReporter(reporter: object): void } };
}

export function start(values: RunInfo['values']): void {
  const globals = globalThis as unknown as KarmaGlobals;
  const { __karma__: karma } = globals;
  const recorder = installRecorder({ values });
  const { stringify } = JSON;

  function before(name: keyof typeof karma, work: () => void): void {
    const method = karma[name];
    karma[name] = (...given) => {
      work();
      return method.apply(karma, given);
    };
  }

  const send = (): void => void karma.info({ initrace: stringify(recorder.snapshot()) });
  before('complete', send);
  // A script that throws while it loads ends the run this way.
  before('error', send);
  before('loaded', () =>
    globals.jasmine?.getEnv().addReporter({
      specStarted: ({ fullName }: { fullName: string }) => void (recorder.test = fullName),
      specDone: () => void (recorder.test = undefined),
    }),
  );
}
