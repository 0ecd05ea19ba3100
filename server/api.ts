import { Router, type Request, type RequestHandler } from 'express';
import type { Trace } from '../tracer/trace/format.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import { parseTrace } from '../tracer/trace/parse.ts';
import type { Changes } from './changes.ts';
import { HttpError } from './http-error.ts';
import { createListing } from './listing.ts';
import { readBody } from './read-body.ts';
import { StoreError, type Store } from './store.ts';

const DEFAULT_PAGE_SIZE = 50;
const MAX_PAGE_SIZE = 500;

function queryValue(request: Request, name: string): string | undefined {
  const value = request.query[name];
  if (value === undefined || typeof value === 'string') return value || undefined;
  throw new HttpError(400, `Give ${name} only once.`);
}

function pageSize(limit: string | undefined): number {
  if (limit === undefined) return DEFAULT_PAGE_SIZE;
  if (/^0*[1-9]\d*$/.test(limit)) return Math.min(Number(limit), MAX_PAGE_SIZE);
  throw new HttpError(400, 'limit must be a whole number from 1.');
}

async function readUpload(request: Request): Promise<Trace> {
  return parseTrace(await readBody(request));
}

async function readStored(store: Store, id: string): Promise<Trace | undefined> {
  try {
    const bytes = await store.read(id);
    return bytes && parseTrace(bytes);
  } catch (error) {
    const isDamaged = error instanceof InputError && !(error instanceof StoreError);
    throw isDamaged ? new HttpError(422, error.message) : error;
  }
}

const noSuchRun = (id: string): HttpError => new HttpError(404, `There is no run "${id}".`);

const allowOnly =
  (methods: string): RequestHandler =>
  (request, response) => {
    response.set('Allow', methods);
    throw new HttpError(405, `This path takes ${methods}, not ${request.method}.`);
  };

export function createApi(store: Store, changes: Changes): Router {
  const listRuns = createListing(store);
  const api = Router();

  api.use((_request, response, next) => {
    response.set('Cache-Control', 'no-store');
    next();
  });

  api
    .route('/runs')
    .get(async (request, response) => {
      const limit = pageSize(queryValue(request, 'limit'));
      response.json(await listRuns(limit, queryValue(request, 'cursor')));
    })
    .post(async (request, response) => {
      const { id } = await store.save(await readUpload(request));
      changes.announce(id);
      response.status(201).location(`/api/runs/${id}`).json({ id });
    })
    .all(allowOnly('GET, POST'));

  api
    .route('/runs/:id')
    .get(async (request, response) => {
      const { id } = request.params;
      // A page asks again whenever its tab is shown, and a large run takes seconds to read.
      const revision = await store.revision(id);
      const tag = `"${revision?.replaceAll(' ', '-')}"`;
      if (revision && request.get('If-None-Match') === tag) return void response.status(304).end();
      const trace = await readStored(store, id);
      if (!trace) throw noSuchRun(id);
      response.set('ETag', tag).json(trace);
    })
    .put(async (request, response) => {
      const { id } = request.params;
      if (!(await store.replace(id, await readUpload(request)))) throw noSuchRun(id);
      changes.announce(id);
      response.json({ id });
    })
    .delete(async ({ params: { id } }, response) => {
      if (!(await store.remove(id))) throw noSuchRun(id);
      changes.announce(id);
      response.status(204).end();
    })
    .all(allowOnly('GET, PUT, DELETE'));

  api.route('/events').get(changes.subscribe).all(allowOnly('GET'));
  return api;
}
