import type { Trace } from '../../../tracer/trace/format.ts';

import type { RunPage } from '../../../tracer/trace/summary.ts';

export class RequestError extends Error {
  override name = 'RequestError';
  /** Left out if the server did not answer. */
  readonly status?: number;

  constructor(message: string, status?: number) {
    super(message);
    this.status = status;
  }
}

async function request(path: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(`api/${path}`, init).catch(() => {
    throw new RequestError('The server does not answer. Is “initrace serve” still running?');
  });
  if (response.ok || response.status === 304) return response;
  const body = (await response.json().catch(() => ({}))) as { message?: string };
  throw new RequestError(
    body.message ?? `The server answered ${response.status}.`,
    response.status,
  );
}

const pathOf = (id: string): string => `runs/${encodeURIComponent(id)}`;

export async function listRuns(limit: number, cursor?: string): Promise<RunPage> {
  const query = new URLSearchParams({ limit: String(limit), ...(cursor && { cursor }) });
  return (await request(`runs?${query}`)).json() as Promise<RunPage>;
}

export const fetchRunText = async (id: string): Promise<string> =>
  (await request(pathOf(id))).text();

/** A run's text and its tag, unless that is still `known`. */
export async function fetchChangedRun(
  id: string,
  known = '',
): Promise<{ text: string; tag: string | undefined } | undefined> {
  const response = await request(pathOf(id), { headers: known ? { 'If-None-Match': known } : {} });
  if (response.status === 304) return undefined;
  return { text: await response.text(), tag: response.headers.get('ETag') ?? undefined };
}

/** The server has validated what it sends, so it is not checked a second time. */
export const traceOf = (runText: string): Trace => JSON.parse(runText) as Trace;

export const fetchRun = async (id: string): Promise<Trace> => traceOf(await fetchRunText(id));

export async function deleteRun(id: string): Promise<void> {
  await request(pathOf(id), { method: 'DELETE' });
}

/** Sends the file's bytes as they are; the server knows the encodings. Returns the run's id. */
export async function uploadRun(file: Blob): Promise<string> {
  const headers = { 'Content-Type': 'application/json' };
  const response = await request('runs', { method: 'POST', headers, body: file });
  return ((await response.json()) as { id: string }).id;
}
