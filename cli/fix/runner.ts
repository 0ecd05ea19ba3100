/** Runs the program, as it is or with edited sources. */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { isatty } from 'node:tty';
import { stripVTControlCharacters } from 'node:util';
import { analyze } from '../../tracer/analysis/analyze.ts';
import {
  EDITS_VARIABLE,
  servedLogOf,
  type EditedSources,
} from '../../tracer/hosts/project/edited-sources.ts';
import type { Fields } from '../../tracer/hosts/project/tsconfig.ts';
import { say } from '../../tracer/hosts/session/say.ts';
import { TESTS_VARIABLE } from '../../tracer/hosts/test-runners/passed-tests.ts';
import { plural } from '../../tracer/story/words.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import { replayedStdin } from '../run/launch.ts';
import type { Program } from '../run/program.ts';
import { traceProgram, type TracedRun, type TraceSettings } from '../run/trace-program.ts';
import type { Failure, Run, Tracer } from './method.ts';
import { changedMessage, hasChanged, type Edited, type Workspace } from './workspace.ts';

/** The user has asked to stop. */
export class Interrupted extends Error {
  constructor(readonly signal: NodeJS.Signals) {
    super(signal);
  }
}

const KEPT_OUTPUT = 1 << 20;
/** A trial may take this many times as long as the first run, and always this many seconds. */
const PATIENCE = { factor: 10, seconds: 60 };

/** A runner's summary, such as "2 failed", "1 failing" or TAP's "# fail 3". */
const FAILED_TESTS = /\b[1-9]\d* (?:tests? )?(?:failed|failing|failures?)\b|^# fail +[1-9]/m;

function linesOfJson<T>(file: string): T[] {
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n') : [];
  return lines.slice(0, -1).map((line) => JSON.parse(line) as T);
}

function passedTestsIn(log: string, printed: string): string[] | undefined {
  const tests = linesOfJson<[string, ...string[]] | null>(log);
  if (tests.length === 0 && FAILED_TESTS.test(stripVTControlCharacters(printed))) return undefined;
  return tests
    .filter((test) => test !== null)
    .map(([file, ...names]) => [...(file ? [relative('.', file)] : []), ...names].join(' > '));
}

type Settings = Omit<TraceSettings, 'fields'>;

export class Runner implements Tracer {
  readonly #program: Program;
  readonly #settings: Settings;
  readonly #workspace: Workspace;
  readonly #input = isatty(0) ? undefined : replayedStdin();
  /** In seconds. Unset until the program has run once. */
  #limit?: number;

  constructor(program: Program, settings: Settings, workspace: Workspace) {
    this.#program = program;
    this.#settings = settings;
    this.#workspace = workspace;
  }

  /** The output of the very first run goes to stderr, since stdout is for the diff. */
  async first(fields?: Fields): Promise<Run> {
    const start = performance.now();
    const echoes = this.#limit === undefined;
    if (!echoes) say(`Running it again, under ${fields} semantics.`);
    const { run } = await this.#run(undefined, fields, echoes);
    const seconds = (performance.now() - start) / 1000;
    this.#limit ??= Math.ceil(Math.max(PATIENCE.seconds, PATIENCE.factor * seconds));
    if (run.failure) throw new InputError(run.failure);
    if (fields && !run.forced) {
      throw new InputError(
        '--fields had no effect: it needs source files that are compiled as they load.',
      );
    }
    return run;
  }

  /** Fails unless each edited file that `before` loaded was loaded again, with its edits. */
  async trial(edited: Edited, before: Run, fields?: Fields): Promise<Run | Failure> {
    const under = fields ? `, under ${fields} semantics` : '';
    say(`Running it again${under}, with ${plural(edited.size, 'file')} edited in memory.`);
    const sources = [...edited.keys()].map((path) => this.#workspace.source(path)!);
    const { run, served } = await this.#run(
      Object.fromEntries(
        sources.map(({ file, path, text }) => [
          file,
          { original: text, edited: edited.get(path)! },
        ]),
      ),
      fields,
    );
    const changed = sources.find(hasChanged);
    if (changed) return { status: 'left', reason: changedMessage(changed.path) };
    const isTraced = (path: string, { trace }: Run): boolean =>
      trace.files.some((file) => file.path === path);
    const missed = sources.find(({ file, path }) => isTraced(path, before) && !served.has(file));
    if (!missed) return run;
    if (!isTraced(missed.path, run)) {
      return { status: 'left', reason: `${missed.path} did not run again` };
    }
    return {
      status: 'untried',
      holdsForAll: served.size === 0,
      reason: `the command runs code that was compiled beforehand, so the edit cannot be served to it`,
    };
  }

  close(): void {
    this.#input?.close();
  }

  /** `served`: the edited files that it loaded, by absolute path. */
  async #run(
    sources: EditedSources | undefined,
    fields: Fields | undefined,
    echoes = false,
  ): Promise<{ run: Run & TracedRun; served: Set<string> }> {
    let folder: string;
    try {
      folder = mkdtempSync(join(tmpdir(), 'initrace-fix-'));
    } catch (error) {
      throw new InputError(`Cannot make a temporary folder: ${reasonOf(error)}. Check TMPDIR.`);
    }
    const [edits, tests] = [join(folder, 'edits.json'), join(folder, 'tests')];
    const printed = { stdout: '', stderr: '' };
    const decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
    try {
      if (sources) writeFileSync(edits, JSON.stringify(sources));
      const stop = this.#limit === undefined ? undefined : AbortSignal.timeout(this.#limit * 1000);
      const run = await traceProgram(
        this.#program,
        { ...this.#settings, fields },
        {
          stop,
          env: { [TESTS_VARIABLE]: tests, ...(sources && { [EDITS_VARIABLE]: edits }) },
          feed: this.#input?.feed,
          output(chunk, stream) {
            printed[stream] += decoders[stream].decode(chunk, { stream: true });
            if (printed[stream].length > 2 * KEPT_OUTPUT)
              printed[stream] = printed[stream].slice(-KEPT_OUTPUT);
            if (echoes) process.stderr.write(chunk);
          },
        },
      );
      if (run.interrupted) throw new Interrupted(run.signal ?? 'SIGINT');
      const stoppedAfter = stop?.aborted ? this.#limit : undefined;
      const { stdout, stderr } = printed;
      const analysis = analyze(run.trace);
      const passedTests = passedTestsIn(tests, `${stdout}\n${stderr}`);
      return {
        run: { ...run, analysis, findings: analysis.findings, stdout, passedTests, stoppedAfter },
        served: new Set(linesOfJson<string>(servedLogOf(edits))),
      };
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}
