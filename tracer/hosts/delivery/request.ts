/** How a Node process sends an upload. */
import { spawnSync } from 'node:child_process';
import { codeOf } from '../../trace/system-error.ts';
import { TIME_LIMIT, type Answer, type Upload } from '../browser/remote-run.ts';
import { SESSION_VARIABLE } from '../session/session.ts';

const NO_LISTENER = 'nothing is listening there';
const NO_ANSWER = 'it did not answer in time';

/** Not `fetch`, which can stay pending for ever when the peer hangs up at once. */
export async function request({ url, method, headers, body }: Upload): Promise<Answer> {
  const http = await (url.startsWith('https:') ? import('node:https') : import('node:http'));
  return new Promise((resolve, reject) => {
    const outgoing = http.request(url, { method, headers, agent: false, timeout: TIME_LIMIT });
    outgoing.on('timeout', () => outgoing.destroy(new Error(NO_ANSWER)));
    outgoing.on('error', (error) =>
      reject(codeOf(error) === 'ECONNREFUSED' ? new Error(NO_LISTENER) : error),
    );
    outgoing.on('response', (response) => {
      let text = '';
      response.setEncoding('utf8').on('data', (chunk: string) => (text += chunk));
      response.on('error', reject).on('end', () => resolve({ status: response.statusCode!, text }));
    });
    outgoing.end(body);
  });
}

const SCRIPT = `
const { url, ...upload } = JSON.parse(require('node:fs').readFileSync(0, 'utf8'));
fetch(url, upload)
  .then(async (response) => ({ status: response.status, text: await response.text() }))
  .catch((error) => ({ problem: error.cause?.code ?? error.message }))
  .then((answer) => console.log(JSON.stringify(answer)));`;

/** For an exit listener, where only another process can still use the network. */
export function requestSync(upload: Upload): Answer {
  const { stdout } = spawnSync(process.execPath, ['-e', SCRIPT], {
    input: JSON.stringify(upload),
    env: { ...process.env, NODE_OPTIONS: '', [SESSION_VARIABLE]: '' },
    encoding: 'utf8',
    timeout: TIME_LIMIT,
  });
  if (!stdout) throw new Error(NO_ANSWER);
  const answer = JSON.parse(stdout) as Answer | { problem: string };
  if ('status' in answer) return answer;
  throw new Error(answer.problem === 'ECONNREFUSED' ? NO_LISTENER : answer.problem);
}
