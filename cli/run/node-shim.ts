/**
 * A script such as `NODE_OPTIONS=--max-old-space-size=4096 node app.js` drops the option that makes
 * Node join the run. Where one is in sight, a `node` at the front of the PATH puts the option back.
 */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { preloadOption } from '../../tracer/hosts/node/environment.ts';
import { isFile } from '../../tracer/hosts/project/files.ts';
import type { Session } from '../../tracer/hosts/session/session.ts';

const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

function setsNodeOptions(args: string[], root: string): boolean {
  const manifest = join(root, 'package.json');
  const scripts = isFile(manifest) ? readFileSync(manifest, 'utf8') : '';
  return [...args, scripts].some((text) => text.includes('NODE_OPTIONS='));
}

/** The change to the environment, if one is needed. */
export function nodeShimFor(args: string[], { root, spool, lower }: Session): { PATH?: string } {
  if (process.platform === 'win32' || lower !== 'never' || !setsNodeOptions(args, root)) return {};
  const folders = (process.env.PATH ?? '').split(delimiter);
  const node = folders.map((folder) => join(folder, 'node')).find(isFile);
  if (!node) return {};
  const option = quoted(preloadOption());
  const script = `#!/bin/sh
case "$NODE_OPTIONS" in *${option}*) ;; *) export NODE_OPTIONS=${option}" $NODE_OPTIONS" ;; esac
exec ${quoted(node)} "$@"
`;
  const bin = join(spool, 'bin');
  mkdirSync(bin);
  writeFileSync(join(bin, 'node'), script, { mode: 0o755 });
  return { PATH: [bin, ...folders].join(delimiter) };
}
