import { join, relative } from 'node:path';
import { DEFAULT_DIR } from '../../trace/collector.ts';
import type { Trace } from '../../trace/format.ts';
import { InputError } from '../../trace/input-error.ts';
import { newRunId } from '../../trace/run-id.ts';
import { codeOf, reasonOf } from '../../trace/system-error.ts';
import { mkdirSync, writeAtomically } from './files.ts';

/** How many milliseconds a collector may stay silent. */
const SILENCE_LIMIT = 15_000;

export interface Delivery {
  /** The run's page, if a collector took it. */
  url?: string;
  /** The absolute path, if it is on disk. */
  path?: string;
  /** One sentence for the user on where the trace is. */
  message: string;
}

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

export const pageOfRun = (server: URL | string, id: string): string =>
  new URL(`#run=${encodeURIComponent(id)}`, server).href;

/** Where, and with which headers, a trace is posted. */
export function uploadTarget(server: URL): { url: string; headers: Record<string, string> } {
  const token = server.searchParams.get('token') ?? process.env.INITRACE_TOKEN;
  return {
    url: new URL('api/runs', server).href,
    headers: {
      'content-type': 'application/json',
      ...(token && { authorization: `Bearer ${token}` }),
    },
  };
}

/** Not `fetch`, which can stay pending for ever when the peer hangs up at once. */
async function post(server: URL, body: string): Promise<{ status?: number; text: string }> {
  const { url, headers } = uploadTarget(server);
  const { request } = await (server.protocol === 'https:'
    ? import('node:https')
    : import('node:http'));
  return new Promise((resolve, reject) => {
    const outgoing = request(url, {
      method: 'POST',
      headers,
      agent: false,
      timeout: SILENCE_LIMIT,
    });
    outgoing.on('timeout', () => outgoing.destroy(new Error('it did not answer in time')));
    outgoing.on('error', reject).on('response', (response) => {
      let text = '';
      response.setEncoding('utf8').on('data', (chunk: string) => (text += chunk));
      response.on('error', reject).on('end', () => resolve({ status: response.statusCode, text }));
    });
    outgoing.end(body);
  });
}

function parseAnswer(text: string): { id?: unknown; message?: unknown } {
  try {
    return (JSON.parse(text) as object | null) ?? {};
  } catch {
    return {};
  }
}

/** Returns the run's page. Throws an error whose message says why the collector did not take it. */
export async function upload(trace: Trace, server: URL): Promise<string> {
  const { status, text } = await post(server, JSON.stringify(trace)).catch((error: unknown) => {
    throw codeOf(error) === 'ECONNREFUSED' ? new Error('nothing is listening there') : error;
  });
  const { id, message } = parseAnswer(text);
  if (status === 201 && typeof id === 'string') return pageOfRun(server, id);
  const detail = typeof message === 'string' ? `: ${message.replace(/\.$/, '')}` : '';
  throw new Error(`it answered ${status}${detail}`);
}

/** Writes the trace where `initrace serve` finds it. The same `id` replaces the run. */
export function keepOnDisk(trace: Trace, root: string, id = newRunId()): string {
  const path = join(root, DEFAULT_DIR, `${id}.json`);
  try {
    mkdirSync(join(root, DEFAULT_DIR), { recursive: true });
    writeAtomically(path, JSON.stringify(trace));
  } catch (error) {
    throw new InputError(`Cannot keep the trace in ${DEFAULT_DIR}: ${reasonOf(error)}.`);
  }
  return path;
}

export const keptMessage = (path: string): string => `The trace is in ${relative('.', path)}`;

export const refusalMessage = (server: URL, reason: string): string =>
  `The collector at ${server.origin} did not take the trace: ${reason}.`;

/** Posts a trace to a collector. With none, or if that fails, keeps it on disk. */
export async function deliver(
  trace: Trace,
  { root, server }: { root: string; server?: string },
): Promise<Delivery> {
  let refusal = '';
  if (server) {
    const address = parseServerUrl(server);
    try {
      const url = await upload(trace, address);
      return { url, message: `The timeline is at ${url}` };
    } catch (error) {
      refusal = `${refusalMessage(address, reasonOf(error))} `;
    }
  }
  const path = keepOnDisk(trace, root);
  return { path, message: refusal + keptMessage(path) };
}
