import { analyze } from '../tracer/analysis/analyze.ts';
import { describeCoverage } from '../tracer/report/coverage-text.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import { parseTrace } from '../tracer/trace/parse.ts';
import type { RunPage, RunSummary } from '../tracer/trace/summary.ts';
import { HttpError } from './http-error.ts';
import type { Store, StoredRun } from './store.ts';

const MAX_TEXT_LENGTH = 500;

const shortened = (text: string): string =>
  text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text;

type Contents = Omit<RunSummary, 'id' | 'createdAt'>;

function contentsOf(bytes: Uint8Array): Contents {
  const trace = parseTrace(bytes);
  const { findings, coverage } = analyze(trace);
  const errors = findings.filter((finding) => finding.severity === 'error').length;
  const { title, fields, exitCode } = trace.run;
  const [first] = findings;
  return {
    title: shortened(title),
    constructions: trace.constructions.reduce((total, { count }) => total + count, 0),
    errors,
    warnings: findings.length - errors,
    ran: describeCoverage(coverage),
    fields,
    exitCode,
    first: first && {
      className: shortened(first.className),
      kind: first.kind,
      message: shortened(first.message),
      file: shortened(first.at.file),
      line: first.at.line,
    },
  };
}

function unreadable(id: string, error: unknown): Contents {
  const damaged =
    error instanceof InputError ? error.message : `The run cannot be analyzed: ${String(error)}`;
  return { title: `${id}.json`, constructions: 0, errors: 0, warnings: 0, damaged };
}

const newestFirst = (a: StoredRun, b: StoredRun): number =>
  b.time - a.time || Number(a.id < b.id) - Number(a.id > b.id);

/** A cursor is a place in the order, not an offset, so runs that come and go shift no page. */
const toCursor = ({ time, id }: StoredRun): string =>
  Buffer.from(`${time} ${id}`).toString('base64url');

function fromCursor(cursor: string): StoredRun {
  const [, time, id] = /^(-?\d+) (.+)$/s.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
  if (id === undefined) throw new HttpError(400, 'cursor must be the "next" of an earlier page.');
  return { time: Number(time), id };
}

export type ListRuns = (limit: number, cursor?: string) => Promise<RunPage>;

/** Orders runs by their names, and reads only those on the page, once for each change. */
export function createListing(store: Store): ListRuns {
  const known = new Map<string, { revision: string; contents: Contents }>();

  async function describe(id: string): Promise<Contents | undefined> {
    const revision = await store.revision(id);
    if (revision === undefined) return undefined;
    const cached = known.get(id);
    if (cached?.revision === revision) return cached.contents;
    const bytes = await store.read(id);
    if (!bytes) return undefined;
    let contents: Contents;
    try {
      contents = contentsOf(bytes);
    } catch (error) {
      contents = unreadable(id, error);
    }
    known.set(id, { revision, contents });
    return contents;
  }

  return async (limit, cursor) => {
    const after = cursor === undefined ? undefined : fromCursor(cursor);
    const remaining = (await store.list())
      .filter((run) => !after || newestFirst(after, run) < 0)
      .sort(newestFirst);
    const runs: RunSummary[] = [];
    for (const { id, time } of remaining.slice(0, limit)) {
      const contents = await describe(id).catch((error: unknown) => unreadable(id, error));
      if (contents) runs.push({ id, createdAt: new Date(time).toISOString(), ...contents });
    }
    return remaining.length > limit ? { runs, next: toCursor(remaining[limit - 1]!) } : { runs };
  };
}
