/** Under `initrace fix`, logs each test that passes by its name, for the proof that none is broken. */
import { EventEmitter } from 'node:events';
import { appendFileSync } from '../project/files.ts';
import { variable } from '../project/variables.ts';

/** Names a file that gets a line of JSON for each test: its name, or `null` if it did not pass. */
export const TESTS_VARIABLE = 'INITRACE_TESTS';

/** Read at start-up, since a test may replace `process.env`. Deno loads the preload too, and may forbid the read. */
const log = process.versions.deno ? undefined : variable(TESTS_VARIABLE);

export const logsTests = log !== undefined;

/** `names`: the test's suites, outermost first, and then the test. */
export function logTest(file: string | undefined, names: string[], passed: boolean): void {
  if (!log) return;
  try {
    appendFileSync(log, `${JSON.stringify(passed ? [file ?? '', ...names] : null)}\n`);
  } catch {
    // This process has outlived the run.
  }
}

interface NodeTest {
  name: string;
  nesting: number;
  file?: string;
  skip?: unknown;
  todo?: unknown;
}

function followNodeTest(stream: EventEmitter): void {
  const names: string[] = [];
  stream.on('test:start', ({ name, nesting }: NodeTest) => names.splice(nesting, Infinity, name));
  stream.on('test:fail', () => logTest(undefined, [], false));
  stream.on('test:pass', ({ name, nesting, file, skip, todo }: NodeTest) =>
    logTest(file, [...names.slice(0, nesting), name], !skip && !todo),
  );
}

interface MochaTest {
  file?: string;
  titlePath(): string[];
}

function followMocha(runner: EventEmitter): void {
  runner.on('fail', () => logTest(undefined, [], false));
  runner.on('pass', (test: MochaTest) => logTest(test.file, test.titlePath(), true));
}

/**
 * Mocha and `node:test` take a second reporter only through the user's own flags. Both announce
 * results on an event emitter, and each emitter starts in `EventEmitter.init`, as for `node:domain`.
 */
export function followTestEmitters(): void {
  if (!log) return;
  const emitters = EventEmitter as unknown as { init(...options: unknown[]): void };
  const { init } = emitters;
  emitters.init = function (this: EventEmitter, ...options): void {
    init.apply(this, options);
    const made = this.constructor as { name?: string; constants?: object } | undefined;
    if (made?.name === 'TestsStream') followNodeTest(this);
    else if (made?.constants && 'EVENT_TEST_PASS' in made.constants) followMocha(this);
  };
}
