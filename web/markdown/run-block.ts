import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { gapNotes } from '../../tracer/report/run-notes.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import { environmentFor } from '../../tracer/hosts/node/environment.ts';
import { assembleRun } from '../../tracer/hosts/delivery/assemble.ts';
import { guardRun, openRun } from '../../tracer/hosts/delivery/recovery.ts';
import { closeSession } from '../../tracer/hosts/session/spool.ts';
import type { Block } from './block.ts';

export interface BlockRun {
  trace: Trace;
  /** How it ended, if not well: "(exit code 1). TypeError: …". */
  crash: string | undefined;
}

const MOST_OUTPUT = 256 * 1024 * 1024;

/** What a block's file is called in its trace, whatever it was called on disk. */
export const exampleName = ({ extension }: Block): string => `example.${extension}`;

function errorIn(stderr: string): string {
  const lines = stderr.split('\n').map((line) => line.trim());
  return lines.find((line) => /^\w*Error\b/.test(line)) ?? lines.find(Boolean) ?? '';
}

function writeBlock(file: string, code: string): void {
  try {
    writeFileSync(file, `${code}\n`);
  } catch (error) {
    throw new InputError(`Cannot write the block to a file beside the page: ${reasonOf(error)}.`);
  }
}

/**
 * Traces the code in a child process. For that long it is a file in `folder`, beside the page, so
 * that its imports and its tsconfig are found as any file's are.
 */
export function runBlock(code: string, block: Block, folder: string, timeout: number): BlockRun {
  const name = `initrace-block-${process.pid}-${threadId}.${block.extension}`;
  const renamed = (text: string): string => text.replaceAll(name, exampleName(block));
  const file = join(folder, name);
  const { include, fields } = block;
  const session = openRun(
    { root: folder, include, exclude: [], values: 'preview', fields, lower: 'always' },
    { remove: file },
  );
  const dismissGuard = guardRun(session);
  try {
    writeBlock(file, code);
    const { error, status, signal, stderr } = spawnSync(process.execPath, [file], {
      cwd: folder,
      env: { ...process.env, ...environmentFor(session) },
      stdio: ['ignore', 'ignore', 'pipe'],
      encoding: 'utf8',
      maxBuffer: MOST_OUTPUT,
      timeout,
      // An endless loop never gets round to handling a politer signal.
      killSignal: 'SIGKILL',
    });
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT') {
      throw new InputError(`The block did not end within ${timeout / 1000} s.`);
    }
    if (error) throw new InputError(`Cannot run the block: ${reasonOf(error)}.`);
    const { trace, failure } = assembleRun(session, { title: name });
    if (failure) throw new InputError(renamed(failure));
    // `expect=none` must not hold for want of a trace.
    if (trace.run.gaps) throw new InputError(renamed(gapNotes(trace).join(' ')));
    return {
      trace: JSON.parse(renamed(JSON.stringify(trace))) as Trace,
      crash:
        status === 0
          ? undefined
          : `(${signal ?? `exit code ${status}`}). ${renamed(errorIn(stderr))}`,
    };
  } finally {
    rmSync(file, { force: true });
    closeSession(session);
    dismissGuard();
  }
}
