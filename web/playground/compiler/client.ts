import { COMPILER_URL } from '../assets.ts';
import type { Answer, Request } from './requests.ts';

/** Started on first use, and kept for the life of the page, as TypeScript is slow to load. */
let worker: Worker | undefined;
let previous: Promise<unknown> = Promise.resolve();

function ask<Asked extends Request>(request: Asked): Promise<Answer<Asked>> {
  return new Promise((resolve, reject) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => {
      port1.close();
      resolve(data);
    };
    worker ??= new Worker(COMPILER_URL);
    worker.onerror = () => {
      worker?.terminate();
      worker = undefined;
      reject(new Error('The compiler could not be loaded. Is the server still running?'));
    };
    worker.postMessage(request, [port2]);
  });
}

/** Requests wait their turn here, so that one which is out of date by then costs nothing. */
export function askCompiler<Asked extends Request>(
  request: Asked,
  signal?: AbortSignal,
): Promise<Answer<Asked>> {
  const result = previous.then(() => {
    signal?.throwIfAborted();
    return ask(request);
  });
  previous = result.catch(() => {});
  return result;
}
