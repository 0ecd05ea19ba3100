/**
 * The script of sandbox.html. That document has an opaque origin and a policy that allows no
 * request, and a worker made from a blob inherits both.
 */
declare const WORKER_SOURCE: string;

const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
let worker: Worker | undefined;

// A message with a port starts a program; any message ends the one before.
addEventListener('message', ({ source, data, ports: [port] }) => {
  if (source !== parent || self.origin !== 'null') return;
  worker?.terminate();
  if (!port) return;
  worker = new Worker(workerUrl);
  worker.postMessage(data, [port]);
});

export {};
