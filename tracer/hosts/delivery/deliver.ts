/** Where every host's trace goes: to the collector if it takes it, and otherwise to disk. */
import { join, relative } from 'node:path';
import { DEFAULT_DIR } from '../../trace/collector.ts';
import type { Trace } from '../../trace/format.ts';
import { InputError } from '../../trace/input-error.ts';
import { newRunId } from '../../trace/run-id.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { RemoteRun, type Receipt } from '../browser/remote-run.ts';
import { rmSync, writeAtomically } from '../project/files.ts';
import { request, requestSync } from './request.ts';
import { makeRunsFolder } from './runs-folder.ts';

/** Accepts the address that `initrace serve` prints, with its token, or just `host:port`. */
export function parseServerUrl(server: string): URL {
  const text = /^[\w+.-]+:\/\//.test(server) ? server : `http://${server}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
    throw new InputError(`"${server}" is not the http address of a server.`);
  }
  url.pathname = url.pathname.replace(/\/?$/, '/');
  url.hash = '';
  return url;
}

/** The trace of a run that has not ended. If it never does, this one must not pass a gate. */
export const asUnfinished = (trace: Trace): Trace => ({
  ...trace,
  run: { ...trace.run, gaps: [...(trace.run.gaps ?? []), 'It was saved before the run ended.'] },
});

export interface Destination {
  /** The absolute folder that holds .initrace/. */
  root: string;
  server?: string;
  /** The run's name on disk. */
  id?: string;
  /** The caller has written the trace to a file of its own, so no other is needed. */
  hasCopy?: boolean;
}

export interface Delivered {
  /** The run's page, if a collector took it. */
  url?: string;
  /** The absolute path, if it is in .initrace/. */
  path?: string;
  /** Tells the user where the trace is, and why if that is not where it was meant to go. */
  message: string;
}

/** One run's place. Each trace that is sent replaces the one before. Throws only if the disk fails too. */
export class Delivery {
  readonly id: string;
  readonly #folder: string;
  readonly #path: string;
  readonly #remote: RemoteRun | undefined;
  readonly #hasCopy: boolean;
  #isOnDisk: boolean;

  constructor({ root, server, id, hasCopy = false }: Destination) {
    this.id = id ?? newRunId();
    this.#folder = join(root, DEFAULT_DIR);
    this.#path = join(this.#folder, `${this.id}.json`);
    this.#remote = server
      ? new RemoteRun(parseServerUrl(server), process.env.INITRACE_TOKEN)
      : undefined;
    this.#hasCopy = hasCopy;
    this.#isOnDisk = id !== undefined;
  }

  async send(trace: Trace): Promise<Delivered> {
    const outcome = await this.#remote?.send(trace, request).catch((error: Error) => error);
    return this.#settle(trace, outcome);
  }

  sendSync(trace: Trace): Delivered {
    let outcome: Receipt | Error | undefined;
    try {
      outcome = this.#remote?.sendSync(trace, requestSync);
    } catch (error) {
      outcome = error as Error;
    }
    return this.#settle(trace, outcome);
  }

  /** Writes the trace where `initrace serve` finds it, without trying the collector. */
  keep(trace: Trace, preface = ''): Delivered {
    try {
      makeRunsFolder(this.#folder);
      writeAtomically(this.#path, JSON.stringify(trace));
    } catch (error) {
      throw new InputError(
        `${preface}Cannot keep the trace in ${DEFAULT_DIR}: ${reasonOf(error)}.`,
      );
    }
    this.#isOnDisk = true;
    return { path: this.#path, message: `${preface}The trace is in ${relative('.', this.#path)}` };
  }

  #settle(trace: Trace, outcome: Receipt | Error | undefined): Delivered {
    if (outcome && 'id' in outcome) {
      if (this.#isOnDisk) rmSync(this.#path, { force: true });
      this.#isOnDisk = false;
      return { url: outcome.url ?? undefined, message: `The timeline is at ${outcome.url}` };
    }
    const refusal = outcome
      ? `The collector at ${this.#remote!.collector.origin} did not take the trace: ${reasonOf(outcome)}. `
      : '';
    return this.#hasCopy ? { message: refusal.trimEnd() } : this.keep(trace, refusal);
  }
}
