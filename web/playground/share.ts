/** A program's files as text that fits in a link. */
import { deflateSync, Inflate, strFromU8, strToU8 } from 'fflate';
import { InputError } from '../../tracer/trace/input-error.ts';
import { ENTRY, isFileName, type Files } from './program.ts';

const MAX_BYTES = 1_000_000;
/** Deflate expands at most a thousandfold, so small chunks meet the limit before memory fills. */
const CHUNK_BYTES = 1024;

export function encodeFiles(files: Files): string {
  const bytes = deflateSync(strToU8(JSON.stringify(files)), { level: 9 });
  return btoa(strFromU8(bytes, true)).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

function inflate(bytes: Uint8Array): string {
  const decoder = new TextDecoder();
  let text = '';
  let size = 0;
  const stream = new Inflate((chunk, last) => {
    size += chunk.length;
    if (size > MAX_BYTES) throw new InputError('The code in this link is larger than 1 MB.');
    text += decoder.decode(chunk, { stream: !last });
  });
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    stream.push(bytes.subarray(start, start + CHUNK_BYTES), start + CHUNK_BYTES >= bytes.length);
  }
  return text;
}

const isFiles = (value: object): value is Files =>
  Object.hasOwn(value, ENTRY) &&
  Object.entries(value).every(([name, text]) => isFileName(name) && typeof text === 'string');

export function decodeFiles(code: string): Files {
  let value: object = {};
  try {
    const binary = atob(code.replaceAll('-', '+').replaceAll('_', '/'));
    value = Object(JSON.parse(inflate(strToU8(binary, true))));
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
  if (isFiles(value)) return value;
  throw new InputError('The code in this link is damaged. It may have been cut short on its way.');
}
