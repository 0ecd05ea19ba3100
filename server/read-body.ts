import type { IncomingMessage } from 'node:http';
import { PassThrough, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { MAX_UPLOAD_BYTES } from '../tracer/trace/limits.ts';
import { HttpError } from './http-error.ts';

const MEGABYTE = 2 ** 20;

/** Holds for the bytes that are sent and for what they unpack to. */
export { MAX_UPLOAD_BYTES };

const decoders = new Map<string, () => Transform>([
  ['identity', () => new PassThrough()],
  ['gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

const tooLarge = (): HttpError =>
  new HttpError(
    413,
    `The trace is larger than the limit of ${MAX_UPLOAD_BYTES / MEGABYTE} MB (unpacked). ` +
      'Trace less with --class or --exclude.',
  );

/** Refuses as soon as the limit is passed. Express's own parsers wait for the upload to end. */
export async function readBody(request: IncomingMessage): Promise<Buffer> {
  if (Number(request.headers['content-length']) > MAX_UPLOAD_BYTES) throw tooLarge();
  const encoding = request.headers['content-encoding']?.toLowerCase() || 'identity';
  const decoder = decoders.get(encoding)?.();
  if (!decoder) {
    throw new HttpError(415, `Cannot unpack "${encoding}". Send gzip, deflate, br or plain JSON.`);
  }

  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let sent = 0;
    let unpacked = 0;
    const refuse = (error: HttpError): void => {
      // The rest is read and dropped, so that a client that is still sending gets the answer.
      request.unpipe(decoder).resume();
      decoder.destroy();
      chunks.length = 0;
      reject(error);
    };
    decoder
      .on('data', (chunk: Buffer) => {
        unpacked += chunk.length;
        if (unpacked > MAX_UPLOAD_BYTES) refuse(tooLarge());
        else chunks.push(chunk);
      })
      .on('error', (error) =>
        refuse(new HttpError(400, `The upload is not valid ${encoding} data: ${error.message}.`)),
      )
      .on('end', () => resolve(Buffer.concat(chunks)));
    request
      .on('data', function count(chunk: Buffer) {
        sent += chunk.length;
        if (sent <= MAX_UPLOAD_BYTES) return;
        request.off('data', count);
        refuse(tooLarge());
      })
      .on('error', () => refuse(new HttpError(400, 'The upload was cut off.')))
      .pipe(decoder);
  });
}
