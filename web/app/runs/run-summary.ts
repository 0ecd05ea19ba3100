import type { RunSummary } from '../../../tracer/trace/summary.ts';
import { badges, cleanBadge } from '../badges.ts';
import { el } from '../dom.ts';
import { icon } from '../icons.ts';
import { plural } from '../text.ts';

function timeOf(createdAt: string): HTMLElement {
  const date = new Date(createdAt);
  const today = date.toDateString() === new Date().toDateString();
  const text = today
    ? `Today, ${date.toLocaleTimeString()}`
    : date.toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  return el('time', { datetime: createdAt }, text);
}

function verdictOf(run: RunSummary): HTMLElement[] {
  if (run.damaged) return [el('span', { class: 'badge' }, icon('warning'), 'Damaged')];
  if (run.errors + run.warnings > 0) return badges(run);
  // A run that saw nothing has not been shown to be clean.
  if (run.constructions === 0)
    return [el('span', { class: 'badge' }, icon('info'), 'Nothing traced')];
  return [cleanBadge()];
}

/** A run's title, time and verdict, as a link if it leads anywhere. */
export function runSummary(run: RunSummary, href: string | undefined): HTMLElement {
  return el(
    href ? 'a' : 'div',
    { class: 'run-summary', href },
    el('span', { class: 'run-title' }, run.title || 'Untitled run'),
    el(
      'span',
      { class: 'run-facts' },
      timeOf(run.createdAt),
      ' · ',
      run.damaged ?? plural(run.constructions, 'construction'),
    ),
    el('span', { class: 'run-verdict' }, verdictOf(run)),
  );
}
