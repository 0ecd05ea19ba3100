import type { Location } from '../../tracer/analysis/finding.ts';

export { formatNumber, plural } from '../../tracer/story/words.ts';

export const fileName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

export const shortPlace = (at: Location): string => `${fileName(at.file)}:${at.line}`;

export const fullPlace = (at: Location): string => `${at.file}:${at.line}:${at.column}`;

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** A name that every file system accepts. */
export const fileStem = (title: string): string =>
  title
    .replace(/[^\p{L}\p{N}_]+/gu, '-')
    .slice(0, 80)
    .replace(/^-|-$/g, '') || 'trace';
