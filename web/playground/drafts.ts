/** The learner's own programs, kept in this browser, latest first. */
import * as v from 'valibot';
import { saveSetting, setting } from '../app/settings.ts';
import type { Files } from './program.ts';

const MOST_DRAFTS = 30;

const Draft = v.object({
  id: v.string(),
  title: v.string(),
  /** The files, as a link holds them. */
  code: v.string(),
  /** What the address held when it was saved, since the address follows the typing with a delay. */
  codeInAddress: v.optional(v.string()),
  fields: v.picklist(['define', 'assign']),
  /** False for code from a link that the user has edited, but not yet run. */
  mayRun: v.boolean(),
});
export type Draft = v.InferOutput<typeof Draft>;
const Stored = v.pipe(v.string(), v.parseJson(), v.array(Draft));

export function readDrafts(): Draft[] {
  const { success, output } = v.safeParse(Stored, setting('drafts'));
  return success ? output : [];
}

export function saveDraft(draft: Draft): void {
  const others = readDrafts().filter(({ id, code }) => id !== draft.id && code !== draft.code);
  saveSetting('drafts', JSON.stringify([draft, ...others].slice(0, MOST_DRAFTS)));
}

/** Such as "Report, SalesReport (2 Jan, 14:05)". */
export function titleOf(files: Files): string {
  const classes = Object.values(files)
    .join('\n')
    .match(/(?<=\bclass )[\w$]{1,24}/g);
  const time = new Date().toLocaleString(undefined, {
    day: 'numeric',
    month: 'short',
    hour: 'numeric',
    minute: '2-digit',
  });
  return `${classes?.slice(-2).join(', ') ?? 'Your code'} (${time})`;
}
