import type { Location } from '../analysis/finding.ts';
import type { Story } from './story.ts';

const LIBRARY_PATH = /(^|\/)node_modules\/|^\.\.\//;
/** An untraced base that takes up to this many steps, as `Error` does, is shown like any class. */
const SHORT_BASE = 7;

/** Whether a place lies under node_modules or outside the working folder. */
export const isLibrary = (at: Pick<Location, 'file'> | undefined): boolean =>
  at !== undefined && LIBRARY_PATH.test(at.file);

export const packageAt = (at: Location | undefined): string | undefined =>
  /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(at?.file ?? '')?.[1];

/** Someone who looks at a library's own class has asked for its internals. */
export const isAboutLibrary = ({ lanes }: Story): boolean =>
  isLibrary(lanes.findLast(({ kind }) => kind === 'traced' || kind === 'untraced')?.at);

/** For each span, whether it is a library's code under a class of the user's. */
export function librarySpans(story: Story): boolean[] {
  const wanted = isAboutLibrary(story);
  return story.spans.map(
    ({ kind, at, start, end }) =>
      (kind === 'untraced' && end - start > SHORT_BASE) || (!wanted && isLibrary(at)),
  );
}
