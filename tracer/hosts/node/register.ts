/** `node --import initrace/register app.ts`: traces a program without `initrace run`. */
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { reportOnExit } from '../shared/process-host.ts';
import { say } from '../shared/say.ts';
import { closeSession, currentSession, openSession, SESSION_VARIABLE } from '../shared/session.ts';
import { assembleRun } from '../shared/assemble.ts';
import { environmentFor } from './environment.ts';
import type * as Install from './install.ts';
import { titleOf } from './title.ts';

const listIn = (variable: string): string[] =>
  (process.env[variable] ?? '').split(/,(?![^{]*\})/).flatMap((item) => item.trim() || []);

const require = createRequire(import.meta.url);

if (currentSession()) require('./preload.cjs');
else if (isMainThread) {
  const { installHooks } = require('./install.cjs') as typeof Install;
  const root = process.cwd();
  const session = openSession({
    root,
    include: listIn('INITRACE_INCLUDE'),
    exclude: listIn('INITRACE_EXCLUDE'),
    values: process.env.INITRACE_VALUES === 'types' ? 'types' : 'preview',
    lower: 'if-needed',
  });
  const title = titleOf([process.argv[1] ?? 'node'], root);
  const server = process.env.INITRACE_SERVER;
  Object.assign(process.env, environmentFor(session));

  reportOnExit(installHooks(session), { root, server }, (snapshot, ended) => {
    const { trace, failure } = assembleRun(session, { title }, snapshot);
    if (ended) {
      closeSession(session);
      delete process.env[SESSION_VARIABLE];
      if (failure) say(failure);
    }
    return trace;
  });
}
