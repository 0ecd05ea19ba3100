/** `node --import initrace/register app.ts`: traces a program without `initrace run`. */
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { hostRun } from '../delivery/own-run.ts';
import { settingsFor } from '../project/settings.ts';
import { say } from '../session/say.ts';
import { currentSession, type Session } from '../session/session.ts';
import { followChildren } from './children.ts';
import { environmentFor } from './environment.ts';
import type * as Install from './install.ts';
import { titleOf } from './title.ts';
import { whyNotNode, whyUntraceable } from './untraceable.ts';

const listIn = (variable: string): string[] | undefined =>
  process.env[variable]?.split(/,(?![^{]*\})/).flatMap((item) => item.trim() || []);

const require = createRequire(import.meta.url);

const obstacle = whyNotNode() ?? (currentSession() ? undefined : whyUntraceable());

if (obstacle) say(obstacle);
else if (currentSession()) require('./preload.cjs');
else if (isMainThread) {
  const { installHooks } = require('./install.cjs') as typeof Install;
  const root = process.cwd();
  const { include = [], exclude = [] } = settingsFor(root);
  const settings: Omit<Session, 'spool'> = {
    root,
    include: listIn('INITRACE_INCLUDE') ?? include,
    exclude: listIn('INITRACE_EXCLUDE') ?? exclude,
    values: process.env.INITRACE_VALUES === 'types' ? 'types' : 'preview',
    lower: 'if-needed',
  };
  hostRun(settings, titleOf([process.argv[1] ?? 'node'], root), (session) => {
    Object.assign(process.env, environmentFor(session));
    followChildren(session);
    return installHooks(session);
  });
}
