import type { Location } from '../../tracer/analysis/finding.ts';
import { shortPathsOf } from '../../tracer/story/short-paths.ts';
import type { Trace } from '../../tracer/trace/format.ts';

export { formatNumber, plural } from '../../tracer/story/words.ts';

/** The file's name and the line, with as many folders as tell the file from the run's others. */
export const shortPlace = (trace: Trace, at: Location): string =>
  `${shortPathsOf(trace)(at.file)}:${at.line}`;

export const fullPlace = (at: Location): string => `${at.file}:${at.line}:${at.column}`;

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** A name that every file system accepts. */
export const fileStem = (title: string): string =>
  title
    .replace(/[^\p{L}\p{N}_]+/gu, '-')
    .slice(0, 80)
    .replace(/^-|-$/g, '') || 'trace';
