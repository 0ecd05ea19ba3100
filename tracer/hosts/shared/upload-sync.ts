import { spawnSync } from 'node:child_process';
import { pageOfRun, uploadTarget } from './deliver.ts';
import { SESSION_VARIABLE } from './session.ts';

const SCRIPT = `
const { readFileSync } = require('node:fs');
const { url, headers, path } = JSON.parse(readFileSync(0, 'utf8'));
fetch(url, { method: 'POST', headers, body: readFileSync(path) })
  .then((response) => response.json().catch(() => ({ message: 'it answered ' + response.status })))
  .catch((error) => ({ message: error.cause?.code ?? error.message }))
  .then((answer) => console.log(JSON.stringify(answer)));`;

/** Posts a trace file from an exit listener, where only another process can still use the network. */
export function uploadSync(path: string, server: URL): string {
  const { stdout } = spawnSync(process.execPath, ['-e', SCRIPT], {
    input: JSON.stringify({ ...uploadTarget(server), path }),
    env: { ...process.env, NODE_OPTIONS: '', [SESSION_VARIABLE]: '' },
    encoding: 'utf8',
    timeout: 15_000,
  });
  const answer = (stdout ? JSON.parse(stdout) : null) as { id?: string; message?: string } | null;
  if (typeof answer?.id === 'string') return pageOfRun(server, answer.id);
  const reason = answer?.message ?? 'it did not answer in time';
  throw new Error(reason === 'ECONNREFUSED' ? 'nothing is listening there' : reason);
}
