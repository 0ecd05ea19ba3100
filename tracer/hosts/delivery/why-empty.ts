/** Explains a run that recorded nothing: what ran, what was instrumented, and the likeliest cause. */
import { PACKAGES_NEED_INCLUDE } from '../../report/run-notes.ts';
import { plural } from '../../story/words.ts';
import { isDependency, packageOf } from '../project/filter.ts';
import { tracePath } from '../project/paths.ts';
import type { Session } from '../session/session.ts';
import type { SessionEvent } from '../session/spool.ts';
import { listFiles, ofType, someOf } from './events.ts';

const toolOf = (root: string, script: string): string | undefined =>
  script && isDependency(root, script) ? packageOf(root, script) : undefined;

function processesIn(root: string, scripts: string[]): string {
  if (scripts.length === 0) return '';
  const names = scripts.map(
    (script) => toolOf(root, script) ?? (script ? tracePath(root, script) : '`node -e`'),
  );
  return `${plural(scripts.length, 'Node process', 'Node processes')} ran (${someOf(names)}).`;
}

function filesIn(root: string, traced: { file: string }[]): string {
  const count = new Set(traced.map(({ file }) => file)).size;
  if (count === 0) return 'No file was instrumented.';
  const [were, them] = count === 1 ? ['was', 'it'] : ['were', 'them'];
  return `${plural(count, 'file')} ${were} instrumented (${listFiles(root, traced)}), but no class from ${them} was constructed.`;
}

function causeOf(root: string, scripts: string[], events: SessionEvent[]): string {
  const tools = someOf(scripts.flatMap((script) => toolOf(root, script) ?? []));
  const pastHooks =
    tools &&
    `If ${tools} ran your classes, it loaded them in its own way, past Node's module hooks: use initrace's plugin for its bundler, or trace compiled files.`;
  if (ofType(events, 'traced').length > 0) {
    // A bundler's own configuration file is instrumented, although what it bundles is not.
    const isTests = ofType(events, 'tests').length > 0;
    return isTests ? PACKAGES_NEED_INCLUDE : `${pastHooks} ${PACKAGES_NEED_INCLUDE}`.trim();
  }
  if (scripts.includes(''))
    return 'Code that Node gets from `-e` or stdin is not traced. Put it in a file.';
  return pastHooks || 'Only JavaScript and TypeScript files that Node loads are traced.';
}

/** With `hasGaps`, the report already names what got past. */
export function whyEmpty({ root }: Session, events: SessionEvent[], hasGaps: boolean): string {
  const scripts = ofType(events, 'process').map(({ script }) => script);
  const traced = ofType(events, 'traced');
  const excluded = ofType(events, 'excluded');
  if (scripts.length === 0 && traced.length === 0) {
    return hasGaps
      ? 'No process was traced.'
      : 'The command ran no Node program that could be traced. It has to start Node, and to leave NODE_OPTIONS in the environment.';
  }
  const guess = hasGaps ? '' : causeOf(root, scripts, events);
  const cause = excluded.length > 0 ? `--exclude left out ${listFiles(root, excluded)}.` : guess;
  return [processesIn(root, scripts), filesIn(root, traced), cause].filter(Boolean).join(' ');
}
