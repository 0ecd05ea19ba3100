/**
 * A script such as `NODE_OPTIONS=--max-old-space-size=4096 node app.js` drops the option that makes
 * Node join the run. A `node` at the front of the script's PATH puts the option back.
 */
import { delimiter, join, resolve } from 'node:path';
import { hash } from '../project/hash.ts';
import { existsSync, isFile, mkdirSync, writeAtomically } from '../project/files.ts';
import { SESSION_VARIABLE, type Session } from '../session/session.ts';
import { succeeds, type SessionEvent } from '../session/spool.ts';
import { HIDE_VARIABLE, preloadOption, withoutShim } from './environment.ts';
import { RESTRICTED } from './untraceable.ts';

const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

function shimText(session: Session, folder: string, node: string): string {
  const option = quoted(preloadOption());
  const gap: SessionEvent[] = [{ type: 'gap', text: RESTRICTED }];
  return `#!/bin/sh
case "$NODE_OPTIONS" in *${option}*) ;; *) case " $NODE_OPTIONS $* " in
  *" --permission "*|*" --experimental-permission "*)
    printf '%s\\n' ${quoted(JSON.stringify(gap))} >> ${quoted(join(folder, '../shim.log'))}
    exec ${quoted(node)} "$@" ;;
  *) export NODE_OPTIONS=${option}"\${NODE_OPTIONS:+ $NODE_OPTIONS}" ;;
esac ;; esac
[ "\${${SESSION_VARIABLE}+set}" ] ||
  export ${SESSION_VARIABLE}=${quoted(JSON.stringify(session))} ${HIDE_VARIABLE}=${SESSION_VARIABLE}
shim=${quoted(folder + delimiter)}
# By its name where that works, so that process.argv0 stays the same.
case "$PATH" in *"$shim"*) PATH=\${PATH%%"$shim"*}\${PATH#*"$shim"}; exec node "$@" ;; esac
exec ${quoted(node)} "$@"
`;
}

/** The PATH for a command that may start Node from a script. Undefined if there can be no shim. */
export function pathWithShim(session: Session, given: string, cwd: string): string | undefined {
  if (process.platform === 'win32') return undefined;
  const path = withoutShim(given);
  const candidates = path.split(delimiter).map((folder) => resolve(cwd, folder, 'node'));
  const node = candidates.find(isFile);
  if (!node) return undefined;
  const folder = join(session.spool, `shim-${hash(node).slice(0, 8)}`);
  const shim = join(folder, 'node');
  const write = (): void => {
    succeeds(() => mkdirSync(folder));
    writeAtomically(shim, shimText(session, folder, node), 0o700);
  };
  return existsSync(shim) || succeeds(write) ? folder + delimiter + path : undefined;
}
