/** Words for a history that the terminal and the page share. */
import type { PlacedEvent } from '../analysis/history/event.ts';
import type { AnsweredHistory } from '../analysis/history/histories.ts';
import type { Trace } from '../trace/format.ts';
import { code, formatNumber, plural } from './words.ts';

/** Quotes a value for a shell, if it needs it. */
export const shellWord = (text: string): string =>
  /^[\w@./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

/** The command that follows a name through the same program, or else the option that would. */
export function howToFollow({ run: { command, title } }: Trace, name: string): string {
  const word = shellWord(name);
  const program = command ?? (/^\S+\.[cm]?[jt]sx?$/.test(title) ? shellWord(title) : undefined);
  if (program !== undefined) return code(`initrace why ${word} ${program}`);
  const [file, proxy, plugin] = [
    `initrace why ${word} FILE`,
    `--why ${word}`,
    `why: '${name}'`,
  ].map(code);
  return `${file}, or ${proxy} for the proxy, or ${plugin} for a plugin`;
}

export function eventLabel({ op, accessor, failed }: PlacedEvent): string {
  if (failed) return `${op} fails`;
  return accessor ? ({ read: 'get', write: 'set' }[op as string] ?? op) : op;
}

/** Such as `1 of 600 objects`. Empty for what exists only once. */
export function shareWords({ kind, count, among }: AnsweredHistory): string {
  if (kind === 'unknown') return 'on objects that could not be seen';
  if (among === 1) return '';
  const all = plural(among, kind === 'instance' || kind === 'object' ? 'object' : 'time');
  return count === among ? `all ${all}` : `${formatNumber(count)} of ${all}`;
}
