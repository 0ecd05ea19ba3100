/** Runs the program, as it is or with edited sources. */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isatty } from 'node:tty';
import { analyze } from '../../tracer/analysis/analyze.ts';
import type { Finding } from '../../tracer/analysis/finding.ts';
import {
  EDITS_VARIABLE,
  servedLogOf,
  type EditedSources,
} from '../../tracer/hosts/project/edited-sources.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import { replayedStdin, type LaunchOptions } from '../run/launch.ts';
import type { Program } from '../run/program.ts';
import { traceProgram, type TracedRun, type TraceSettings } from '../run/trace-program.ts';

export interface Run extends TracedRun {
  findings: Finding[];
  /** The end of what it printed. */
  stdout: string;
  stderr: string;
  /** The edited files that it loaded, by absolute path. */
  served: Set<string>;
  /** It was stopped after this many seconds. */
  stoppedAfter?: number;
}

/** The user has asked to stop. */
export class Interrupted extends Error {
  constructor(readonly signal: NodeJS.Signals) {
    super(signal);
  }
}

const KEPT_OUTPUT = 1 << 20;
/** A trial may take this many times as long as the first run, and always this many seconds. */
const PATIENCE = { factor: 10, seconds: 60 };

export class Runner {
  readonly #program: Program;
  readonly #settings: TraceSettings;
  readonly #input = isatty(0) ? undefined : replayedStdin();
  #limit = PATIENCE.seconds;

  constructor(program: Program, settings: TraceSettings) {
    this.#program = program;
    this.#settings = settings;
  }

  /** Its output goes to stderr, since stdout is for the diff. */
  async first(): Promise<Run> {
    const start = performance.now();
    const run = await this.#run({ output: (chunk) => void process.stderr.write(chunk) });
    const seconds = (performance.now() - start) / 1000;
    this.#limit = Math.ceil(Math.max(PATIENCE.seconds, PATIENCE.factor * seconds));
    return run;
  }

  async trial(sources: EditedSources): Promise<Run> {
    let folder: string | undefined;
    try {
      let file: string;
      try {
        folder = mkdtempSync(join(tmpdir(), 'initrace-fix-'));
        writeFileSync((file = join(folder, 'edits.json')), JSON.stringify(sources));
      } catch (error) {
        throw new InputError(
          `Cannot hand the edits to the program: ${reasonOf(error)}. Check TMPDIR.`,
        );
      }
      const stop = AbortSignal.timeout(this.#limit * 1000);
      const run = await this.#run({ env: { [EDITS_VARIABLE]: file }, stop });
      const log = existsSync(servedLogOf(file)) ? readFileSync(servedLogOf(file), 'utf8') : '';
      const served = log
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line) as string);
      return {
        ...run,
        served: new Set(served),
        stoppedAfter: stop.aborted ? this.#limit : undefined,
      };
    } finally {
      if (folder) rmSync(folder, { recursive: true, force: true });
    }
  }

  close(): void {
    this.#input?.close();
  }

  async #run(options: LaunchOptions): Promise<Run> {
    const printed = { stdout: '', stderr: '' };
    const decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
    const run = await traceProgram(this.#program, this.#settings, {
      ...options,
      feed: this.#input?.feed,
      output(chunk, stream) {
        printed[stream] += decoders[stream].decode(chunk, { stream: true });
        if (printed[stream].length > 2 * KEPT_OUTPUT)
          printed[stream] = printed[stream].slice(-KEPT_OUTPUT);
        options.output?.(chunk, stream);
      },
    });
    if (run.interrupted) throw new Interrupted(run.signal ?? 'SIGINT');
    return { ...run, ...printed, findings: analyze(run.trace).findings, served: new Set() };
  }
}
