import type { ErrorRequestHandler } from 'express';
import { InputError } from '../tracer/trace/input-error.ts';
import { printable } from '../tracer/trace/printable.ts';
import { codeOf } from '../tracer/trace/system-error.ts';
import { StoreError } from './store.ts';

const OUT_OF_SPACE = ['ENOSPC', 'EDQUOT', 'EFBIG'];

function statusOf(error: unknown): number | undefined {
  if (error instanceof StoreError) {
    return OUT_OF_SPACE.includes(codeOf(error.cause) ?? '') ? 507 : 500;
  }
  if (error instanceof InputError) return 400;
  // HttpError, and Express's own refusals, such as that of a malformed path.
  const status = (error as { status?: unknown } | undefined)?.status;
  return typeof status === 'number' ? status : undefined;
}

export const sendError: ErrorRequestHandler = (error: unknown, _request, response, next) => {
  if (response.headersSent) return next(error);
  const status = statusOf(error);
  if (status === undefined) console.error(error);
  else if (error instanceof StoreError) console.error(`initrace: ${printable(error.message)}`);
  const message =
    status === undefined
      ? 'The server failed unexpectedly. Its terminal has the details.'
      : (error as Error).message;
  response
    .status(status ?? 500)
    .type('json')
    .json({ message });
};
