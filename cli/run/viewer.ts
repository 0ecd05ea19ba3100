/**
 * `--open` needs a server, and the prompt should come back. So one runs in the background for the
 * project's .initrace/ folder, later runs reuse it, and it stops once no page is open and no program runs.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { pageOfRun } from '../../tracer/hosts/browser/remote-run.ts';
import { ownFolder } from '../../tracer/hosts/project/paths.ts';
import { say } from '../../tracer/hosts/session/say.ts';
import { DEFAULT_DIR } from '../../tracer/trace/collector.ts';
import { InputError } from '../../tracer/trace/input-error.ts';

const IDLE_MINUTES = 10;
const RECORD = join(DEFAULT_DIR, '.viewer');

interface Viewer {
  port: number;
  pid: number;
}

const addressOf = ({ port }: Viewer): string => `http://127.0.0.1:${Number(port)}/`;

function lastViewer(): Viewer | undefined {
  try {
    return JSON.parse(readFileSync(RECORD, 'utf8')) as Viewer;
  } catch {
    return undefined;
  }
}

async function ifServing(viewer: Viewer | undefined, id: string): Promise<Viewer | undefined> {
  if (!viewer) return undefined;
  try {
    process.kill(viewer.pid, 0);
    const request = { method: 'HEAD', signal: AbortSignal.timeout(3000) };
    return (await fetch(`${addressOf(viewer)}api/runs/${id}`, request)).ok ? viewer : undefined;
  } catch {
    return undefined;
  }
}

/** On the last one's port if that is free, so that the pages which it left behind connect again. */
async function startViewer(lastPort = 0): Promise<Viewer> {
  const script = join(ownFolder(), 'cli/run/viewer-process.js');
  const child = spawn(
    process.execPath,
    [script, DEFAULT_DIR, String(IDLE_MINUTES), String(lastPort)],
    {
      detached: true,
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      windowsHide: true,
    },
  );
  const [port] = await Promise.race([once(child, 'message'), once(child, 'disconnect')]);
  if (typeof port !== 'number') {
    throw new InputError('Cannot start a server for --open. `initrace serve` will say why.');
  }
  child.disconnect();
  child.unref();
  const viewer = { port, pid: child.pid! };
  writeFileSync(RECORD, JSON.stringify(viewer));
  say(
    `Started a server (process ${viewer.pid}). It stops after ${IDLE_MINUTES} minutes with no page open and no program running.`,
  );
  return viewer;
}

/** Holds a connection as a page does, until this process ends. */
function keepAlive(viewer: Viewer): void {
  get(`${addressOf(viewer)}api/events`, { agent: false }, (events) =>
    events.on('error', () => {}).resume(),
  )
    .on('socket', (socket) => socket.unref())
    .on('error', () => {});
}

export async function pageFor(id: string): Promise<string> {
  const last = lastViewer();
  const viewer = (await ifServing(last, id)) ?? (await startViewer(last?.port));
  keepAlive(viewer);
  return pageOfRun(addressOf(viewer), id);
}

/** The address has been printed, which has to do where there is no browser. */
export async function openInBrowser(url: string): Promise<void> {
  try {
    const { default: open } = await import('open');
    (await open(url)).on('error', () => {});
  } catch {
    say('No browser could be started; open that address yourself.');
  }
}
